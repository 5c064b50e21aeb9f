// A site's plug-ins run in a Python of their own, runtime/python/plugin_host.py, and use the rez package like any client.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { decodeJson, Schema } from "../../../domain/schema/schema.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"
import { temporaryFolder } from "../../site/machine/contextFolders.ts"
import { debug } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { readTextIfThere } from "../../support/files/files.ts"
import { findHostPython, pythonWithRez } from "./runPython.ts"

/** On the caller's terminal. Gives the status. */
const runHost = (args: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const { environment, installation } = yield* Host
    const argv = [...(yield* pythonWithRez), joinPath(installation, "runtime/python/plugin_host.py"), ...args]
    return (yield* (yield* Process).run(argv, { environment, output: "terminal" })).status
  })

/** `what` names the plug-in in an error. */
export const askHost = <A, I>(
  site: Site,
  what: string,
  request: { readonly op: string } & Readonly<Record<string, unknown>>,
  result: Schema.Schema<A, I>
) =>
  Effect.gen(function* () {
    const file = joinPath(yield* temporaryFolder(site), "request.json")
    yield* (yield* Fs).writeText(file, JSON.stringify({ ...request, pluginPath: site.settings.plugin_path }))
    const status = yield* runHost([file])
    const failure = (problem: string) =>
      new Refusal({ code: "program-failed", problem: `${what} failed: ${problem}`, hint: "see docs/plugins.md" })
    const schema = Schema.Union(Schema.Struct({ problem: Schema.String }), Schema.Struct({ result }))
    const reply = yield* Effect.mapError(decodeJson(schema, (yield* readTextIfThere(file)) ?? ""), () =>
      failure(`it ended early, with status ${status}`)
    )
    return "problem" in reply ? yield* failure(reply.problem) : reply.result
  }).pipe(Effect.scoped)

/** A machine with no Python has no entry points either. */
export const mayHavePlugins = ({ settings }: Site) =>
  settings.plugin_path.length > 0 ? Effect.succeed(true) : Effect.isSuccess(findHostPython)

/** This starts Python, so it is for when a plug-in is wanted. With `load`, each is imported, and may have a `fault`. */
export const findPlugins = (site: Site, kinds: ReadonlyArray<string>, load = false) =>
  Effect.gen(function* () {
    if (!(yield* mayHavePlugins(site))) return []
    const text = Schema.String
    const plugin = Schema.Struct({ kind: text, name: text, place: text, fault: Schema.NullOr(text) })
    const found = yield* askHost(site, "the search for plug-ins", { op: "find", kinds, load }, Schema.Array(plugin))
    for (const { kind, name, place } of found)
      yield* debug(site.settings, "debug_plugins", `found the ${kind} plug-in ${name} at ${place}`)
    return found
  })

/** Runs the command of that name, if there is one, and gives its status. */
export const runCommandPlugin = (site: Site, name: string, args: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const names = (yield* findPlugins(site, ["command"])).map((plugin) => plugin.name)
    return { names, status: names.includes(name) ? yield* runHost(["command", name, ...args]) : undefined }
  })
