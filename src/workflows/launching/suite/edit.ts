import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { changesTo, type Edit } from "../../../domain/suite/edit.ts"
import { isFileName, nextPriority } from "../../../domain/suite/suite.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { listed, quoted } from "../../../domain/text/words.ts"
import { loadContext } from "../../resolving/context/savedContext.ts"
import { requireSolved } from "../../resolving/resolve/resolve.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn, exists, fromWorkingFolder } from "../../support/files/files.ts"
import { holderFor, holding } from "../../support/locks/holding.ts"
import { memberOf, openSuite, type Suite, saveSuite, toolsIn } from "./suite.ts"

export const createSuite = (site: Site, path: string) =>
  Effect.gen(function* () {
    const folder = yield* fromWorkingFolder(path)
    if ((yield* entriesIn(folder)).length > 0)
      return yield* new Refusal({
        code: "already-exists",
        problem: `${folder} is not empty`,
        hint: "choose a new folder"
      })
    yield* saveSuite(site, { folder, members: [] }, [])
  })

/** Saves a suite that a program has put together. Only with `replace` may its folder exist, and then as a suite. */
export const saveWholeSuite = (site: Site, suite: Suite, replace: boolean) =>
  Effect.gen(function* () {
    const { folder } = suite
    if (!(yield* exists(folder))) return yield* saveSuite(site, suite, [])
    if (!replace)
      return yield* new Refusal({
        code: "already-exists",
        problem: `${folder} exists already`,
        hint: "choose a new folder, or load the suite that is there and change it"
      })
    yield* holdingSuite(folder, (present) => saveSuite(site, suite, present.members))
  })

const holdingSuite = <E, R>(path: string, work: (suite: Suite) => Effect.Effect<void, E, R>) =>
  Effect.gen(function* () {
    const { folder } = yield* openSuite(path)
    const holder = yield* holderFor("suite")
    const lock = { path: joinPath(folder, ".lock"), what: `the suite ${folder}`, holder }
    yield* holding(lock)(Effect.flatMap(openSuite(folder), work))
  })

export const checkPrefixChar = (prefixChar: string | null | undefined) =>
  prefixChar === "-" || (prefixChar ?? "").length > 1
    ? new Refusal({
        code: "invalid-value",
        problem: `${quoted(prefixChar ?? "")} cannot be a prefix character`,
        hint: "give one character other than -, or none"
      })
    : Effect.void

const withContext = (site: Site, suite: Suite, { context: name, file, prefixChar }: Extract<Edit, { kind: "add" }>) =>
  Effect.gen(function* () {
    if (!isFileName(name) || suite.members.some((member) => member.name === name))
      return yield* new Refusal({
        code: "already-exists",
        problem: `${quoted(name)} ${isFileName(name) ? "is in the suite already" : "cannot name a context"}`,
        hint: "give another name to -c"
      })
    yield* checkPrefixChar(prefixChar)
    const context = yield* loadContext(site, file)
    yield* requireSolved({ context })
    const member = {
      name,
      priority: nextPriority(suite.members),
      prefix: "",
      suffix: "",
      prefixChar: prefixChar ?? null,
      hidden: [],
      aliases: {}
    }
    return { ...suite, members: [...suite.members, member], added: new Map([[name, context]]) }
  })

const edited = (site: Site, suite: Suite, edit: Edit) =>
  Effect.gen(function* () {
    if (edit.kind === "add") return yield* withContext(site, suite, edit)
    const member = yield* memberOf(suite, edit.context)
    if (edit.kind === "remove") return { ...suite, members: suite.members.filter((each) => each !== member) }
    if (edit.kind === "hide" || edit.kind === "alias") {
      const tools = (yield* toolsIn(site, { ...suite, members: [member] })).map(({ tool }) => tool)
      if (!tools.includes(edit.tool))
        return yield* new Refusal({
          code: "name-not-found",
          problem: `the context ${member.name} has no tool ${quoted(edit.tool)}`,
          hint: `it has ${listed(tools) || "none"}`
        })
    }
    return {
      ...suite,
      members: suite.members.map((each) =>
        each === member ? { ...member, ...changesTo(member, suite.members, edit) } : each
      )
    }
  })

export const editSuite = (site: Site, path: string, edits: ReadonlyArray<Edit>) =>
  holdingSuite(path, (suite) =>
    Effect.gen(function* () {
      const changed = yield* Effect.reduce(edits, suite, (soFar, edit) => edited(site, soFar, edit))
      yield* saveSuite(site, changed, suite.members)
    })
  )
