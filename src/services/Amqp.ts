import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Refusal } from "../domain/errors/errors.ts"

/** With the names that the settings give these. */
export interface Broker {
  /** `HOST[:PORT]`, or an `amqp://` or `amqps://` URL. */
  readonly host: string
  readonly userid: string
  readonly password: string
  /** In seconds, for the whole exchange. */
  readonly connect_timeout: number
  readonly exchange_name: string
  readonly message_delivery_mode: number
}

export interface Message {
  readonly routingKey: string
  readonly body: unknown
}

export class Amqp extends Context.Tag("reeve/Amqp")<
  Amqp,
  {
    /** Sends the body as JSON, and waits until the broker has taken it. */
    readonly publish: (broker: Broker, message: Message) => Effect.Effect<void, Refusal>
  }
>() {}
