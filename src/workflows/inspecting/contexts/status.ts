// What a word stands for in the caller's shell.
import * as Effect from "effect/Effect"
import { packageName } from "../../../domain/package/package.ts"
import { isFamilyName } from "../../../domain/requirement/requirement.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { visibleSuites } from "../../launching/launch/findShell.ts"
import { openSuite, toolsIn } from "../../launching/suite/suite.ts"
import { toolsOf } from "../../launching/tools/tools.ts"
import { loadContext } from "../../resolving/context/savedContext.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, isReachable, statIfAny } from "../../support/files/files.ts"
import { latestPackage, openRepositories } from "../packages/packages.ts"

const activeContext = (site: Site) => {
  const file = site.environment.REZ_RXT_FILE
  return file ? Effect.map(loadContext(site, file), (context) => ({ file, context })) : Effect.succeed(undefined)
}

/** Those of the active context, and then those of each suite on PATH. `source` is its file or the suite's folder. */
const toolsBeside = (site: Site, active: Effect.Effect.Success<ReturnType<typeof activeContext>>) =>
  Effect.gen(function* () {
    const tools = active
      ? (yield* toolsOf(site, active.context)).map((each) => ({ ...each, source: active.file, inSuite: false }))
      : []
    for (const source of yield* visibleSuites(site))
      for (const { alias, package: pkg, state } of yield* toolsIn(site, yield* openSuite(source)))
        if (state === "visible") tools.push({ tool: alias, package: pkg, source, inSuite: true })
    return tools
  })

export const visibleTools = (site: Site) => Effect.flatMap(activeContext(site), (active) => toolsBeside(site, active))

export interface Meaning {
  readonly kind: string
  readonly facts: Readonly<Record<string, string>>
}

export const meaningsOf = (site: Site, word: string) =>
  Effect.gen(function* () {
    const path = yield* fromWorkingFolder(word)
    const active = yield* activeContext(site)
    const meanings: Array<Meaning> = (yield* toolsBeside(site, active))
      .filter(({ tool, source, inSuite }) => tool === word || (inSuite && joinPath(source, `bin/${tool}`) === path))
      .map(({ package: pkg, source, inSuite }) => ({
        kind: inSuite ? "a suite tool" : "a tool in the active context",
        facts: { Package: pkg, [inSuite ? "Suite" : "Context"]: source }
      }))
    const resolved = active?.context.variants.find((variant) => variant.package.name === word)
    const latest =
      resolved || !isFamilyName(word.replace(/[-=<>].*/, ""))
        ? undefined
        : yield* Effect.catchIf(
            latestPackage(yield* openRepositories(site), word),
            (error) => error._tag !== "InvalidFile",
            () => Effect.succeed(undefined)
          )
    if (resolved)
      meanings.push({
        kind: "a package in the active context",
        facts: { Package: packageName(resolved.package), Path: resolved.root ?? "" }
      })
    if (latest)
      meanings.push({
        kind: "a package. The latest version is",
        facts: { Package: packageName(latest), Path: latest.definition.file }
      })
    if (yield* isReachable(joinPath(path, "suite.yaml"))) meanings.push({ kind: "a suite", facts: { Path: path } })
    if ((yield* statIfAny(path))?.kind === "file" && (yield* Effect.isSuccess(loadContext(site, path))))
      meanings.push({ kind: "a context", facts: { Path: path } })
    return meanings
  })
