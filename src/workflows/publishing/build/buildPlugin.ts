// Build systems that are a site's plug-ins.
import * as Effect from "effect/Effect"
import { type Arguments, BUILD_SYSTEMS, systemOfFiles, type VariantBuild } from "../../../domain/build/plan.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Attributes } from "../../../domain/python/value.ts"
import { Schema } from "../../../domain/schema/schema.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { listed, quoted } from "../../../domain/text/words.ts"
import { askHost, findPlugins, mayHavePlugins } from "../../launching/python/pluginHost.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { namesIn } from "../../support/files/files.ts"
import type { DeveloperPackage } from "./source.ts"

export interface PluginOptions extends Arguments {
  readonly install?: boolean
  readonly clean?: boolean
  readonly scripts?: boolean
  /** The repository to install to. By default the local one. */
  readonly prefix?: string | undefined
  /** From `parse_build_args.py`. */
  readonly variables: Readonly<Record<string, string>>
  /** The options that are left for a plug-in's `bind_cli`. */
  readonly pluginWords?: ReadonlyArray<string>
}

const claimant = (site: Site, folder: string, detected: string | undefined) =>
  Effect.gen(function* () {
    const reply = Schema.Struct({
      claiming: Schema.Array(Schema.Struct({ name: Schema.String, child: Schema.NullOr(Schema.String) })),
      faults: Schema.Array(Schema.String)
    })
    const { claiming, faults } = yield* askHost(site, "the search for a build system", { op: "claim", folder }, reply)
    for (const fault of faults) yield* warn(site.settings, fault)
    const isRival = detected && !claiming.some(({ name, child }) => name === detected || child === detected)
    const names = [...claiming.map(({ name }) => name), ...(isRival ? [detected] : [])]
    if (names.length < 2) return claiming[0]?.name
    return yield* new Refusal({
      code: "ambiguous",
      problem: `${listed(names)} could each build this package`,
      hint: "name one in its build_system, or with --build-system"
    })
  })

/** The plug-in that is to build the package, if any. With no `plugin_path`, Python starts only if nothing else can. */
export const findBuildPlugin = (
  { site, definition, portable: { data } }: DeveloperPackage,
  asked: string | undefined
) =>
  Effect.gen(function* () {
    const hasPath = site.settings.plugin_path.length > 0
    const named = asked ?? data.build_system
    if (named) {
      if (!hasPath && BUILD_SYSTEMS.some((each) => each === named)) return undefined
      return (yield* findPlugins(site, ["build_system"])).find(({ name }) => name === named)?.name
    }
    if ((data.build_command ?? null) !== null) return undefined
    const folder = parentFolder(definition.file)
    const detected = systemOfFiles(yield* namesIn(folder))
    if ((detected && !hasPath) || !(yield* mayHavePlugins(site))) return undefined
    return yield* claimant(site, folder, detected)
  })

/** `context` is the file of the build's resolve, and `objects` are for the definition's `@early` functions. */
export const buildWithPlugin = (
  { site, isComputed = false }: DeveloperPackage,
  name: string,
  { data: _, ...job }: VariantBuild,
  { context, objects }: { readonly context: string; readonly objects: Attributes },
  {
    buildArgs,
    childArgs,
    variables,
    pluginWords = [],
    install = false,
    clean = false,
    scripts = false,
    prefix
  }: PluginOptions
) =>
  Effect.gen(function* () {
    const what = `the build system ${quoted(name)}`
    const request = {
      op: "build",
      name,
      folder: parentFolder(job.file),
      job,
      context,
      objects,
      isComputed,
      buildArgs,
      childArgs,
      variables,
      words: pluginWords,
      options: { install, clean, scripts, prefix: prefix ?? null, verbose: Number("VERBOSE" in variables) }
    }
    if (!(yield* askHost(site, what, request, Schema.Boolean)))
      return yield* new Refusal({ code: "build-failed", problem: `${what} failed`, hint: "its output is above" })
  })
