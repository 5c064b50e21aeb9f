import { once } from "node:events"
import { createServer } from "node:net"
import { Effect } from "effect"
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest"
import { AmqpLive } from "../../src/layers/live/Amqp.ts"
import { AmqpMemory } from "../../src/layers/memory/Amqp.ts"
import { Amqp } from "../../src/services/Amqp.ts"
import { freePort } from "../support/memcached.ts"
import { describeWith } from "../support/programs.ts"
import { startRabbitmq } from "../support/rabbitmq.ts"
import { releasable } from "../support/releasing.ts"
import { sandbox } from "../support/sandbox.ts"

const ACCOUNT = {
  userid: "guest",
  password: "guest",
  connect_timeout: 10,
  exchange_name: "amq.topic",
  message_delivery_mode: 1
}
const MESSAGE = { routingKey: "A.B", body: { name: "窯", list: [1] } }

const publish = (layer, broker) =>
  Effect.runPromise(
    Effect.merge(
      Effect.provide(
        Effect.flatMap(Amqp, (amqp) => amqp.publish({ ...ACCOUNT, ...broker }, MESSAGE)),
        layer
      )
    )
  )

const contract = (open) => {
  it("delivers a message", async () => {
    const { layer, host, messages } = await open()
    expect(await publish(layer, { host })).toBeUndefined()
    await expect.poll(() => messages).toEqual([MESSAGE])
  })

  it("names a broker that is not there", async () => {
    const host = `127.0.0.1:${await freePort()}`
    expect((await publish((await open()).layer, { host })).message).toContain(`cannot publish to ${host}`)
  })
}

describe("in memory", () =>
  contract(() => {
    const messages = []
    return { layer: AmqpMemory(messages), host: "broker", messages }
  }))

describeWith(["rabbitmq-server", "epmd"], "with RabbitMQ", () => {
  let broker = { host: "", listen: () => [], stop: () => {} }
  beforeAll(async () => {
    broker = await startRabbitmq()
  }, 120_000)
  afterAll(() => broker.stop())
  contract(async () => ({ layer: AmqpLive, host: broker.host, messages: await broker.listen() }))

  it("reports a wrong password and a missing exchange", async () => {
    expect((await publish(AmqpLive, { host: broker.host, password: "wrong" })).message).toMatch(/REFUSED/)
    expect((await publish(AmqpLive, { host: broker.host, exchange_name: "absent" })).message).toContain(
      "cannot publish"
    )
  })

  it("hears of a release", async () => {
    const messages = await broker.listen()
    const amqp = { host: broker.host, exchange_name: "amq.topic", message_attributes: { site: "north" } }
    releasable({ release_hooks: ["amqp"], plugins: { release_hook: { amqp } } }).sh("reeve release")
    await expect
      .poll(() => messages)
      .toMatchObject([
        { routingKey: "REZ.PACKAGE.RELEASED", body: { package: { qualified_name: "loom-1" }, site: "north" } }
      ])
  })

  it("hears of contexts that are created and sourced", async () => {
    const messages = await broker.listen()
    const { reeve } = sandbox({
      "packages/kiln/1/package.py": "",
      ".rezconfig": `context_tracking_host: ${broker.host}\ncontext_tracking_amqp: {exchange_name: amq.topic}`
    })
    reeve(["env", "kiln", "-o", "a.rxt"])
    reeve(["env", "-i", "a.rxt", "--", "true"])
    await expect
      .poll(() => messages.map(({ routingKey }) => routingKey).sort(), { timeout: 20_000 })
      .toEqual(["REZ.CONTEXT.CREATED", "REZ.CONTEXT.SOURCED"])
    expect(messages[0].body).toMatchObject({
      user: "artist",
      context: { status: "solved", package_requests: ["kiln"] }
    })
  })
})

it("sends a password as UTF-8 to a broker written //HOST:PORT", async () => {
  const start = Buffer.from("\0\n\0\n\0\t\0\0\0\0\0\0\0\x05PLAIN\0\0\0\x05en_US")
  const heard = []
  const server = createServer(async (socket) => {
    await once(socket, "data")
    socket.write(Buffer.from([1, 0, 0, 0, 0, 0, start.length, ...start, 0xce]))
    heard.push(String(await once(socket, "data")))
    socket.destroy()
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => void server.close())
  await publish(AmqpLive, { host: `//127.0.0.1:${server.address().port}`, userid: "clerk", password: "clé窯%41" })
  expect(heard).toEqual([expect.stringContaining("\0clerk\0clé窯%41")])
})

it("launches while a broker that never answers is still being waited for", async () => {
  const silent = createServer()
  await once(silent.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => void silent.close())
  const env = {
    REZ_CONTEXT_TRACKING_HOST: `127.0.0.1:${silent.address().port}`,
    REZ_CONTEXT_TRACKING_AMQP: "connect_timeout:600"
  }
  const connected = once(silent, "connection")
  const { reeve } = sandbox()
  expect(reeve(["env", "-c", "echo in"], { env })).toEqual({ status: 0, stdout: "in\n", stderr: "" })
  const [socket] = await connected
  socket.destroy()
})
