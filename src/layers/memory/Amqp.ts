import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Refusal } from "../../domain/errors/errors.ts"
import { Amqp, type Message } from "../../services/Amqp.ts"

/** Only the host `broker` is there. `published` receives what it is sent. */
export const AmqpMemory = (published: Array<Message>): Layer.Layer<Amqp> =>
  Layer.succeed(Amqp, {
    publish: ({ host }, { routingKey, body }) =>
      host === "broker"
        ? Effect.sync(() => void published.push({ routingKey, body: JSON.parse(JSON.stringify(body)) }))
        : new Refusal({
            code: "server-failed",
            problem: `cannot publish to ${host}: there is no such broker`,
            hint: "name the host broker"
          })
  })
