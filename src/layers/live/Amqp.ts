import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Refusal } from "../../domain/errors/errors.ts"
import { Amqp, type Broker, type Message } from "../../services/Amqp.ts"

const urlOf = ({ host, userid, password }: Broker): string => {
  const url = new URL(host.includes("://") ? host : `amqp://${host}`)
  if (userid) Object.assign(url, { username: encodeURIComponent(userid), password: encodeURIComponent(password) })
  return url.href
}

const send = async (broker: Broker, { routingKey, body }: Message): Promise<void> => {
  const { connect } = await import("amqplib")
  const connection = await connect(urlOf(broker), { timeout: broker.connect_timeout * 1000 })
  try {
    await new Promise<void>((resolve, reject) => {
      connection.on("error", reject)
      connection
        .createConfirmChannel()
        .then((channel) => {
          channel.on("error", reject)
          const properties = {
            contentType: "application/json",
            contentEncoding: "utf-8",
            deliveryMode: broker.message_delivery_mode
          }
          channel.publish(broker.exchange_name, routingKey, Buffer.from(JSON.stringify(body)), properties, (error) =>
            error ? reject(error) : resolve()
          )
        })
        .catch(reject)
    })
  } finally {
    await connection.close().catch(() => undefined)
  }
}

export const AmqpLive: Layer.Layer<Amqp> = Layer.succeed(Amqp, {
  publish: (broker, message) => {
    const refuse = (reason: string) =>
      new Refusal({
        code: "server-failed",
        problem: `cannot publish to ${broker.host}: ${reason}`,
        hint: "check the broker, the account and the exchange"
      })
    return Effect.tryPromise({
      try: () => send(broker, message),
      catch: (error) => refuse((error as Error).message)
    }).pipe(
      Effect.timeoutFail({
        duration: broker.connect_timeout * 1000,
        onTimeout: () => refuse("it did not answer in time")
      })
    )
  }
})
