import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Client } from "../../services/Client.ts"
import { Host } from "../../services/Host.ts"
import { Python } from "../../services/Python.ts"

export interface Conversation {
  /** Gives the client's next line, or undefined when it has gone. */
  next: () => Promise<string | undefined>
  readonly heard: Array<string>
}

export const ClientMemory = (conversation: Conversation): Layer.Layer<Client, never, Host | Python> =>
  Layer.effect(
    Client,
    Effect.map(Effect.all([Host, Python]), ([host, python]) => ({
      receive: Effect.promise(() => conversation.next()),
      send: (line) => Effect.sync(() => void conversation.heard.push(line)),
      machineOf: (environment, workingFolder) =>
        Effect.succeed(Context.add(Context.make(Host, { ...host, environment, workingFolder }), Python, python))
    }))
  )
