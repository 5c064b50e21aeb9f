import * as Effect from "effect/Effect"
import { fillFields } from "../../../domain/build/fill.ts"
import { ownValue } from "../../../domain/collections/records.ts"
import type { HookCommand } from "../../../domain/config/groups/plugins.ts"
import { handleOf } from "../../../domain/context/rxt.ts"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { Variant } from "../../../domain/package/package.ts"
import { type Attributes, plainData } from "../../../domain/python/value.ts"
import { describeMismatch } from "../../../domain/schema/mismatch.ts"
import { decode, maybe, Schema } from "../../../domain/schema/schema.ts"
import { quoteLiteral } from "../../../domain/shell/quote.ts"
import { expandVariables } from "../../../domain/text/expand.ts"
import { listed, wordsIn } from "../../../domain/text/words.ts"
import { Amqp } from "../../../services/Amqp.ts"
import { Host } from "../../../services/Host.ts"
import { Mail } from "../../../services/Mail.ts"
import { print } from "../../../services/Output.ts"
import { Process } from "../../../services/Process.ts"
import { describePublished } from "../../resolving/resolve/tracking.ts"
import { excerptOf } from "../../site/machine/tools.ts"
import { debug, say, warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, isReachable } from "../../support/files/files.ts"
import { readYamlAt } from "../../support/files/yaml.ts"
import { type HookPlugins, runHookPlugin } from "./hookPlugins.ts"

/** What the settings of hooks can name in braces, beside `system`. */
export interface ReleaseEvent {
  readonly package: Attributes
  readonly release: Attributes
  readonly variants?: Attributes
}

const commandLine = (
  { system, environment }: Site,
  { command, args = [], pretty_args = true, user }: HookCommand,
  event: ReleaseEvent
) => {
  const words = typeof args === "string" ? wordsIn(args) : args
  // Variables come first, so that a dollar in a release message stays one.
  const filled = words.map((word) =>
    fillFields(
      expandVariables(word, (name) => ownValue(environment, name)),
      { ...event, system },
      pretty_args
    )
  )
  return [...(user && user !== system.user ? ["sudo", "-u", user] : []), command, ...filled]
}

const runCommandHook = (
  site: Site,
  moment: `${"pre_build" | "pre_release" | "post_release"}_commands`,
  event: ReleaseEvent
) =>
  Effect.gen(function* () {
    const { settings } = site
    const hook = settings.plugins.release_hook.command
    const failures: Array<string> = []
    for (const each of hook[moment]) {
      const argv = commandLine(site, each, event)
      if (hook.print_commands) yield* say(`running ${argv.map(quoteLiteral).join(" ")}`)
      const { status, stdout, stderr } = yield* Effect.catchAll(
        (yield* Process).run(argv, { environment: { ...site.environment, ...each.env } }),
        (error) => Effect.succeed({ status: 127, stdout: "", stderr: error.message })
      )
      if (hook.print_output) yield* print(stdout)
      if (status === 0) continue
      failures.push(each.command)
      if (hook.print_error) yield* say(`${each.command} ended with status ${status}: ${excerptOf(site, stderr)}`)
      if (hook.stop_on_error) break
    }
    if (failures.length > 0 && hook.cancel_on_error && moment !== "post_release_commands")
      return yield* new Refusal({
        code: "release-cancelled",
        problem: `the release was cancelled, because ${listed(failures)} failed`,
        hint: `see ${moment} in plugins.release_hook.command`
      })
  })

/** Runs each hook's two events before a release. Any of them may cancel it. */
export const askHooks = (site: Site, event: ReleaseEvent, plugins: HookPlugins) =>
  Effect.gen(function* () {
    for (const moment of ["pre_build", "pre_release"] as const)
      for (const name of new Set(site.settings.release_hooks)) {
        if (plugins.names.includes(name)) yield* runHookPlugin(site, plugins, name, moment)
        else if (name === "command") yield* runCommandHook(site, `${moment}_commands`, event)
      }
  })

/** The setting is a list, an address, or a YAML file of rules that match the package's attributes. */
const recipientsFor = (given: string | ReadonlyArray<string>, attributes: Attributes) =>
  Effect.gen(function* () {
    if (typeof given !== "string") return given
    const file = yield* fromWorkingFolder(given)
    if (given.includes("@") && !(yield* isReachable(file))) return [given]
    const addresses = Schema.Union(Schema.String, Schema.Array(Schema.String))
    const rule = Schema.Struct({
      filters: maybe(Schema.Record({ key: Schema.String, value: Schema.Unknown })),
      recipients: addresses
    })
    const { rules } = yield* Effect.mapError(
      decode(Schema.Struct({ rules: Schema.Array(rule) }), plainData(yield* readYamlAt(file))),
      (mismatch) =>
        new InvalidFile({
          file,
          problem: describeMismatch(mismatch),
          hint: "write rules, each with recipients and filters"
        })
    )
    const matching = rules.filter(({ filters }) =>
      Object.entries(filters ?? {}).every(([key, wanted]) => [wanted].flat().includes(attributes[key] ?? null))
    )
    return [...new Set(matching.flatMap(({ recipients }) => recipients))]
  })

const sendMail = ({ settings, system }: Site, event: ReleaseEvent) =>
  Effect.gen(function* () {
    const {
      smtp_host: host,
      smtp_port: port,
      sender,
      recipients,
      subject,
      body
    } = settings.plugins.release_hook.emailer
    const to = yield* recipientsFor(recipients, event.package)
    if (!host || to.length === 0)
      return yield* warn(settings, `no mail was sent, as the emailer has no ${host ? "recipients" : "smtp_host"}`)
    const fill = (text: string) => fillFields(text, { ...event, system })
    yield* (yield* Mail).send(
      { host, port },
      { from: fill(sender), to, subject: fill(subject).replace(/\s+/g, " "), text: fill(body) }
    )
  })

const publish = (
  { settings, system }: Site,
  { package: { name, version = "", qualified_name } }: ReleaseEvent,
  variants: ReadonlyArray<Variant>
) =>
  Effect.gen(function* () {
    const broker = settings.plugins.release_hook.amqp
    if (!broker.host) return yield* warn(settings, "no message was sent, as the amqp hook has no host")
    const [{ package: pkg }] = variants as [Variant]
    const handle = {
      key: "filesystem.package",
      variables: { location: pkg.location, name, repository_type: "filesystem", version }
    }
    const body = {
      package: { name, version, qualified_name, uri: pkg.definition.file, user: system.user, handle },
      variants: variants.map((variant) => ({ handle: handleOf(variant) })),
      user: system.user,
      host: (yield* Host).fqdn(),
      ...broker.message_attributes
    }
    const message = { routingKey: broker.exchange_routing_key, body }
    yield* broker.host === "stdout" ? print(describePublished(message)) : (yield* Amqp).publish(broker, message)
  })

/** The release stands, so a hook that fails now is only a warning. */
export const announce = (site: Site, before: ReleaseEvent, variants: ReadonlyArray<Variant>, plugins: HookPlugins) =>
  Effect.gen(function* () {
    const event = {
      ...before,
      variants: { count: variants.length, paths: variants.map(({ root }) => root).join("\n") }
    }
    const facts = { ...plugins.facts, variants: variants.map((variant) => handleOf(variant)) }
    for (const name of site.settings.release_hooks) {
      yield* debug(site.settings, "debug_package_release", `running the ${name} hook`)
      const outcome = yield* Effect.either(
        Effect.gen(function* () {
          if (plugins.names.includes(name))
            return yield* runHookPlugin(site, { ...plugins, facts }, name, "post_release")
          if (name === "command") return yield* runCommandHook(site, "post_release_commands", event)
          yield* name === "emailer" ? sendMail(site, event) : publish(site, event, variants)
        })
      )
      if (outcome._tag === "Left") yield* warn(site.settings, `the ${name} hook failed: ${outcome.left.message}`)
    }
  })
