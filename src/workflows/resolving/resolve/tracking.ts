import * as Effect from "effect/Effect"
import { brokerFields } from "../../../domain/config/groups/launching.ts"
import { brokerUrl } from "../../../domain/context/brokerAddress.ts"
import type { Context } from "../../../domain/context/context.ts"
import { trackingMessage } from "../../../domain/context/tracking.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { pythonLiteral } from "../../../domain/python/repr.ts"
import type { Value } from "../../../domain/python/value.ts"
import { describeMismatch } from "../../../domain/schema/mismatch.ts"
import { decodeJson, Schema } from "../../../domain/schema/schema.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Amqp, type Message } from "../../../services/Amqp.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { print } from "../../../services/Output.ts"
import { Process } from "../../../services/Process.ts"
import { makeContextFolder } from "../../site/machine/contextFolders.ts"
import { debug, isDebugging, warn } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { fromWorkingFolder, readText } from "../../support/files/files.ts"

export const describePublished = ({ routingKey, body }: Message): string =>
  `Published to ${routingKey}: ${pythonLiteral(body as Value)}\n`

/** Tells the site's broker of a context. Another process does the sending, so no broker can delay or fail a launch. */
export const track = (
  site: Site,
  action: "created" | "sourced",
  context: Context
): Effect.Effect<void, never, Services> => {
  const { settings, system, environment } = site
  const host = settings.context_tracking_host
  if (!host) return Effect.void
  const note = (text: string) => debug(settings, "debug_context_tracking", text)
  return Effect.gen(function* () {
    const { fqdn, installation } = yield* Host
    const message = trackingMessage(action, context, settings, {
      rez_version: system.rez_version,
      host: fqdn(),
      user: system.user
    })
    if (host === "stdout") return yield* print(describePublished(message))
    // Nobody would hear of this from the other process.
    const url = brokerUrl(host)
    if (url._tag === "Left") return yield* warn(settings, `no context is tracked, as ${url.left.message}`)
    // The folder is the user's alone, and the password must not show among a process's arguments.
    const file = joinPath(yield* makeContextFolder(site), "message.json")
    const broker = { ...settings.context_tracking_amqp, host }
    yield* (yield* Fs).writeText(file, JSON.stringify({ format: 1, broker, message }))
    const argv = [joinPath(installation, "bin/reeve"), "_publish", file]
    if (!isDebugging(settings, "debug_context_tracking")) return yield* (yield* Process).detach(argv, environment)
    const { status, stderr } = yield* (yield* Process).capture(argv, { environment })
    yield* note(status === 0 ? describePublished(message).trim() : stderr.trim())
  }).pipe(Effect.catchAll((error) => note(error.message)))
}

/** What the other process does with the file. */
export const publishFile = (path: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const file = yield* fromWorkingFolder(path)
    const schema = Schema.Struct({
      format: Schema.Literal(1),
      broker: Schema.Struct({ ...brokerFields(), host: Schema.String }),
      message: Schema.Struct({ routingKey: Schema.String, body: Schema.Unknown })
    })
    const { broker, message } = yield* Effect.mapError(
      decodeJson(schema, yield* readText(file)),
      (mismatch) => new InvalidFile({ file, problem: describeMismatch(mismatch), hint: "only reeve writes such files" })
    )
    yield* Effect.andThen(fs.remove(file), fs.removeIfEmpty(parentFolder(file)))
    yield* (yield* Amqp).publish(broker, message)
  })
