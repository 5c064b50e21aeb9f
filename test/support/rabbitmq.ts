import { spawn } from "node:child_process"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { connect } from "amqplib"
import { freePort, untilListening } from "./memcached.ts"

/** Debian's own script, without the wrapper that changes the user. */
export const RABBITMQ = "/usr/lib/rabbitmq/bin/rabbitmq-server"

/** A real broker on loopback, with its own name server and files. */
export const startRabbitmq = async () => {
  const [port, namesPort, peersPort] = [await freePort(), await freePort(), await freePort()]
  const home = mkdtempSync(`${tmpdir()}/reeve-rabbitmq-`)
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    ERL_EPMD_PORT: `${namesPort}`,
    ERL_EPMD_ADDRESS: "127.0.0.1",
    RABBITMQ_NODENAME: "test@localhost",
    RABBITMQ_NODE_IP_ADDRESS: "127.0.0.1",
    RABBITMQ_NODE_PORT: `${port}`,
    RABBITMQ_DIST_PORT: `${peersPort}`,
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: "-kernel inet_dist_use_interface {127,0,0,1}",
    RABBITMQ_MNESIA_BASE: home,
    RABBITMQ_LOG_BASE: home,
    RABBITMQ_ENABLED_PLUGINS_FILE: `${home}/plugins`
  }
  const groups = [spawn("epmd", [], { env, stdio: "ignore", detached: true })]
  await untilListening(namesPort)
  groups.push(spawn(RABBITMQ, [], { env, stdio: "ignore", detached: true }))
  const stop = () => {
    for (const { pid } of groups) process.kill(-pid, "SIGKILL")
    rmSync(home, { recursive: true, force: true, maxRetries: 5 })
  }
  await untilListening(port, 100).catch((error) => {
    stop()
    throw error
  })
  const connection = await connect(`amqp://127.0.0.1:${port}`)
  const channel = await connection.createChannel()
  /** Gives a list that receives what is sent to `amq.topic` from now on. */
  const listen = async () => {
    const [messages, { queue }] = [[], await channel.assertQueue("", { exclusive: true })]
    await channel.bindQueue(queue, "amq.topic", "#")
    await channel.consume(queue, ({ fields, content }) =>
      messages.push({ routingKey: fields.routingKey, body: JSON.parse(content) })
    )
    return messages
  }
  return { host: `127.0.0.1:${port}`, listen, stop: () => connection.close().finally(stop) }
}
