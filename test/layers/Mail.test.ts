import { execFile } from "node:child_process"
import { once } from "node:events"
import { createServer } from "node:net"
import { createInterface } from "node:readline"
import { text } from "node:stream/consumers"
import { promisify } from "node:util"
import { Effect } from "effect"
import { SMTPServer } from "smtp-server"
import { describe, expect, it, onTestFinished } from "vitest"
import { MailLive } from "../../src/layers/live/Mail.ts"
import { MailMemory } from "../../src/layers/memory/Mail.ts"
import { Mail } from "../../src/services/Mail.ts"
import { freePort } from "../support/memcached.ts"
import { describeWith } from "../support/programs.ts"
import { releasable } from "../support/releasing.ts"
import { REEVE } from "../support/sandbox.ts"

const startRelay = async () => {
  const mailed = []
  const onData = async (stream, { envelope }, done) => {
    const [, head, body] = /^([\s\S]*?)\r\n\r\n([\s\S]*)/.exec(await text(stream))
    mailed.push({
      from: envelope.mailFrom.address,
      to: envelope.rcptTo.map(({ address }) => address),
      subject: /^Subject: (.*)/m.exec(head)[1],
      text: body.trim()
    })
    done()
  }
  const relay = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ["STARTTLS"],
    onData
  })
  await once(relay.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => relay.close())
  return { layer: MailLive, server: { host: "127.0.0.1", port: relay.server.address().port }, mailed }
}

const inMemory = () => {
  const mailed = []
  return { layer: MailMemory(mailed), server: { host: "relay", port: 25 }, mailed }
}

describe.each([
  ["live", startRelay],
  ["memory", inMemory]
])("the %s Mail", (_, open) =>
  it("delivers a letter, and names a server that is not there", async () => {
    const { layer, server, mailed } = await open()
    const letter = { from: "a@studio.example", to: ["b@studio.example"], subject: "Hello", text: "There" }
    const send = (to) =>
      Effect.runPromise(
        Effect.merge(
          Effect.provide(
            Effect.flatMap(Mail, (mail) => mail.send(to, letter)),
            layer
          )
        )
      )
    await send(server)
    expect(mailed).toEqual([letter])
    expect((await send({ host: "127.0.0.1", port: await freePort() })).message).toContain("through 127.0.0.1")
  })
)

it("writes to and from names with no domain", async () => {
  const heard = []
  // smtp-server refuses such names.
  const relay = createServer(async (socket) => {
    socket.write("220 here\r\n")
    let inBody = false
    for await (const line of createInterface({ input: socket })) {
      if (/^(?:MAIL|RCPT)/.test(line)) heard.push(line)
      if (inBody && line !== ".") continue
      inBody = line === "DATA"
      socket.write(inBody ? "354 go on\r\n" : "250 ok\r\n")
    }
  })
  await once(relay.listen(0, "127.0.0.1"), "listening")
  onTestFinished(() => void relay.close())
  const letter = { from: "artist", to: ["pipeline", "Lead <b@studio.example>"], subject: "Hello", text: "There" }
  const server = { host: "127.0.0.1", port: relay.address().port }
  await Effect.runPromise(
    Effect.provide(
      Effect.flatMap(Mail, (mail) => mail.send(server, letter)),
      MailLive
    )
  )
  expect(heard).toEqual(["MAIL FROM:<artist>", "RCPT TO:<pipeline>", "RCPT TO:<b@studio.example>"])
})

describeWith(["git"], "the emailer hook", () =>
  it("writes to those whose rules match, and keeps a message out of the headers", async () => {
    const { server, mailed } = await startRelay()
    const emailer = {
      smtp_host: server.host,
      smtp_port: server.port,
      sender: "reeve@studio.example",
      recipients: "~/rules.yaml",
      subject: "{package.name}: {release.message}"
    }
    const { home, env, write } = releasable({ release_hooks: ["emailer"], plugins: { release_hook: { emailer } } })
    write(
      "rules.yaml",
      "rules:\n- {filters: {name: [loom]}, recipients: a@studio.example}\n- {filters: {name: other}, recipients: [b@studio.example]}"
    )
    await promisify(execFile)(REEVE, ["release", "-m", "new\nBcc: c@studio.example"], { cwd: `${home}/src`, env })
    expect(mailed).toMatchObject([
      { to: ["a@studio.example"], subject: "loom: new Bcc: c@studio.example", text: expect.stringContaining("first") }
    ])
  })
)
