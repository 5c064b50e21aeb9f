import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { brokerUrl } from "../../domain/context/brokerAddress.ts"
import { Refusal } from "../../domain/errors/errors.ts"
import { withoutSecrets } from "../../domain/text/credentials.ts"
import { Amqp, type Broker, type Message } from "../../services/Amqp.ts"

const send = async (url: string, broker: Broker, { routingKey, body }: Message): Promise<void> => {
  const { connect, credentials } = await import("amqplib")
  // amqplib would read an account in the URL as Latin-1.
  const { username, password } = new URL(url)
  const user = broker.userid || decodeURIComponent(username)
  const secret = broker.userid ? broker.password : decodeURIComponent(password)
  const connection = await connect(url, {
    timeout: broker.connect_timeout * 1000,
    ...(user && { credentials: credentials.plain(user, secret) })
  })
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
        problem: `cannot publish to ${withoutSecrets(broker.host)}: ${reason}`,
        hint: "check the broker, the account and the exchange"
      })
    return Effect.flatMap(brokerUrl(broker.host), (url) =>
      Effect.tryPromise({
        try: () => send(url, broker, message),
        catch: (error) => refuse((error as Error).message)
      })
    ).pipe(
      Effect.timeoutFail({
        duration: broker.connect_timeout * 1000,
        onTimeout: () => refuse("it did not answer in time")
      })
    )
  }
})
