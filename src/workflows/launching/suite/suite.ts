import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { writeRxt } from "../../../domain/context/rxt.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { allows, parseRequirement } from "../../../domain/requirement/requirement.ts"
import {
  isFileName,
  readSuiteData,
  type SuiteContext,
  suiteData,
  suiteTools,
  WRAPPER_HEADER,
  wrapperData
} from "../../../domain/suite/suite.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { listed, quoted } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { loadContext } from "../../resolving/context/savedContext.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn, exists, fromWorkingFolder, readTextIfThere } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"
import { readYamlAt, yamlOf } from "../../support/files/yaml.ts"
import { toolsOf } from "../tools/tools.ts"

export interface Suite {
  readonly folder: string
  readonly members: ReadonlyArray<SuiteContext>
  /** Contexts that are not in the folder yet. */
  readonly added?: ReadonlyMap<string, Context>
}

export const contextPath = (folder: string, name: string): string => joinPath(folder, `contexts/${name}.rxt`)

export const openSuite = (path: string) =>
  Effect.gen(function* () {
    const folder = yield* fromWorkingFolder(path)
    const file = joinPath(folder, "suite.yaml")
    if (!(yield* exists(file)))
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `${folder} is not a suite`,
        hint: "make one with reeve suite --create"
      })
    return { folder, members: yield* readSuiteData(file, yield* readYamlAt(file)) } as Suite
  })

export const memberOf = ({ folder, members }: Suite, name: string): Effect.Effect<SuiteContext, Refusal> =>
  Effect.mapError(
    Effect.fromNullable(members.find((member) => member.name === name)),
    () =>
      new Refusal({
        code: "name-not-found",
        problem: `the suite ${folder} has no context ${quoted(name)}`,
        hint: `it has ${listed(members.map((each) => each.name)) || "none"}`
      })
  )

/** The suite may have moved since the context was saved. */
export const contextIn = (site: Site, folder: string, name: string) =>
  Effect.map(
    loadContext(site, contextPath(folder, name)),
    (context): Context => ({ ...context, parentSuite: folder, nameInSuite: name })
  )

const contextOfMember = (site: Site, { folder, added }: Suite, name: string) =>
  Effect.orElse(Effect.fromNullable(added?.get(name)), () => contextIn(site, folder, name))

export const toolsIn = (site: Site, suite: Suite) =>
  Effect.gen(function* () {
    const { members } = suite
    const offered = yield* Effect.forEach(members, ({ name }) =>
      Effect.gen(function* () {
        return [name, yield* toolsOf(site, yield* contextOfMember(site, suite, name), true)] as const
      })
    )
    return suiteTools(members, new Map(offered))
  })

/** What is new is written before what is old goes, so a tool that stays never stops working. */
export const saveSuite = (site: Site, suite: Suite, before: ReadonlyArray<SuiteContext>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { folder, members } = suite
    const tools = (yield* toolsIn(site, suite)).filter(({ state }) => state === "visible")
    const bad = tools.find(({ alias }) => !isFileName(alias))
    if (bad)
      return yield* new Refusal({
        code: "invalid-value",
        problem: `${quoted(bad.alias)} cannot be the name of a tool`,
        hint: "use a name with no slash"
      })
    const bin = joinPath(folder, "bin")
    for (const path of tools.map(({ alias }) => joinPath(bin, alias)))
      if (!((yield* readTextIfThere(path)) ?? WRAPPER_HEADER).startsWith(WRAPPER_HEADER))
        return yield* new Refusal({
          code: "would-lose-files",
          problem: `${path} is not one of the suite's wrappers, and a tool would replace it`,
          hint: "move that file, or give the tool another name"
        })
    yield* Effect.forEach([bin, joinPath(folder, "contexts")], fs.makeFolder)
    for (const [name, context] of suite.added ?? [])
      yield* replaceFile(contextPath(folder, name), writeRxt({ ...context, parentSuite: folder, nameInSuite: name }))
    for (const tool of tools) {
      const { prefixChar } = yield* memberOf(suite, tool.context)
      const text = WRAPPER_HEADER + (yield* yamlOf(wrapperData(tool, prefixChar)))
      yield* replaceFile(joinPath(bin, tool.alias), text, { executable: true })
    }
    yield* replaceFile(joinPath(folder, "suite.yaml"), yield* yamlOf(suiteData(members)))
    const others = (yield* entriesIn(bin))
      .filter(({ name }) => !tools.some(({ alias }) => alias === name))
      .map(({ name }) => joinPath(bin, name))
    const texts = yield* fs.readTexts(others)
    const gone = before
      .filter(({ name }) => !members.some((member) => member.name === name))
      .map(({ name }) => contextPath(folder, name))
    yield* Effect.forEach([...others.filter((_, i) => String(texts[i]).startsWith(WRAPPER_HEADER)), ...gone], fs.remove)
  })

/** The names of the contexts whose request names a package, and whose resolve meets the request for it. */
export const findContexts = (
  site: Site,
  suite: Suite,
  sought: { readonly findRequest: string | undefined; readonly findResolve: string | undefined }
) =>
  Effect.gen(function* () {
    const requested = sought.findRequest ? yield* parseRequirement(sought.findRequest) : undefined
    const resolved = sought.findResolve ? yield* parseRequirement(sought.findResolve) : undefined
    const found = yield* Effect.filter(suite.members, ({ name }) =>
      Effect.map(contextOfMember(site, suite, name), ({ request, implicits, variants }) => {
        if (requested && ![...request, ...implicits].some((each) => each.name === requested.name)) return false
        if (!resolved) return true
        const variant = variants.find(({ package: pkg }) => pkg.name === resolved.name)
        return variant ? allows(resolved, variant.package.version) : resolved.kind !== "needs"
      })
    )
    return found.map(({ name }) => name)
  })
