// What a suite's wrapper runs.

import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { patchedRequest } from "../../../domain/context/patch.ts"
import { readWrapperData } from "../../../domain/suite/suite.ts"
import type { WrapperOptions } from "../../../domain/suite/wrapperOptions.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { requireSolved, resolve } from "../../resolving/resolve/resolve.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder } from "../../support/files/files.ts"
import { readYamlAt } from "../../support/files/yaml.ts"
import { enterContext } from "../launch/enter.ts"
import { contextIn } from "./suite.ts"

export interface Wrapper {
  readonly file: string
  /** The suite's. */
  readonly folder: string
  readonly contextName: string
  readonly tool: string
  /** What its own options start with. */
  readonly prefixChar: string
}

export const openWrapper = (site: Site, path: string) =>
  Effect.gen(function* () {
    const file = yield* (yield* Fs).realPath(yield* fromWorkingFolder(path))
    const data = yield* readWrapperData(file, yield* readYamlAt(file))
    return {
      file,
      folder: parentFolder(parentFolder(file)),
      contextName: data.context_name,
      tool: data.tool_name,
      prefixChar: data.prefix_char ?? site.settings.suite_alias_prefix_char
    } satisfies Wrapper
  })

const patched = (site: Site, context: Context, given: WrapperOptions) =>
  Effect.gen(function* () {
    const request = yield* patchedRequest(context, given.get("patch") ?? [], { strict: given.has("strict") })
    const resolved = yield* resolve(
      site,
      { request, noLocal: given.has("no-local"), verbosity: given.has("verbose") ? 1 : 0 },
      true
    )
    yield* requireSolved(resolved)
    return { ...resolved.context, parentSuite: context.parentSuite }
  })

export const wrapperContext = (site: Site, { folder, contextName }: Wrapper, given: WrapperOptions) =>
  Effect.gen(function* () {
    const saved = yield* contextIn(site, folder, contextName)
    return given.has("patch") ? yield* patched(site, saved, given) : saved
  })

/** Starts the tool with `args`, or what the options ask for in its place. */
export const runWrapper = (
  site: Site,
  { tool }: Wrapper,
  context: Context,
  given: WrapperOptions,
  args: ReadonlyArray<string>
) => {
  const stdin = given.has("stdin")
  const program = stdin || given.has("interactive") ? undefined : (given.get("command") ?? [tool, ...args])
  return enterContext(site, context, { program, exact: true, stdin, quiet: given.has("quiet") })
}
