// The resident engine's process. It runs the same commands as any other reeve, on each caller's own services.
import * as Effect from "effect/Effect"
import { isServed } from "../domain/engine/served.ts"
import type { Caller } from "../layers/live/engine/Caller.ts"
import { reside, type Work } from "../layers/live/engine/resident.ts"
import { tuneForLongLife } from "../layers/live/longLife.ts"
import { liveOutput } from "../layers/live/Output.ts"
import { Client } from "../services/Client.ts"
import { type Memory, makeMemory, withMemory } from "../workflows/resolving/memory/Memory.ts"
import { COMMANDS } from "./commandTable.ts"
import { type Choice, choose, runChosen } from "./run.ts"

const workFor = (caller: Caller, memory: Memory): Work | undefined => {
  // The commands that are served need no more than a launch does, but for the client of `serve`.
  const choice = choose(COMMANDS, caller.request.args) as Choice<never>
  if (!isServed(choice.name, caller.request)) return undefined
  const running = runChosen(choice, caller.python).pipe(Effect.provide(caller.services), withMemory(memory))
  const isSession = choice.name === "serve"
  return { isSession, command: isSession ? Effect.provideServiceEffect(running, Client, caller.client) : running }
}

/** The arguments are the limits, as the live `Engine` passes them. */
export const runEngine = ([idleSeconds, megabytes]: ReadonlyArray<string>, installation: string): Promise<number> => {
  tuneForLongLife()
  const memory = makeMemory()
  const limits = { idleSeconds: Number(idleSeconds), megabytes: Number(megabytes) }
  return reside(installation, limits, (caller) => workFor(caller, memory)).pipe(
    Effect.as(0),
    Effect.catchAll(({ message }) => Effect.as(liveOutput.report(`${message}\n`), 1)),
    Effect.runPromise
  )
}
