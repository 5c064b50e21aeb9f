// Questions about a suite.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { quoted } from "../../../domain/text/words.ts"
import { requireSolved } from "../../resolving/resolve/resolve.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { findProgram } from "../../support/programs/programs.ts"
import { contextIn, type Suite, toolsIn } from "./suite.ts"

/** Fails unless every context loads, and has a resolve. */
export const validateSuite = (site: Site, { folder, members }: Suite) =>
  Effect.gen(function* () {
    for (const { name } of members) yield* requireSolved({ context: yield* contextIn(site, folder, name) })
  })

/** The tools of one context, or of all, with those that are hidden or overridden. */
export const toolsOfMember = (site: Site, suite: Suite, name: string | undefined) =>
  Effect.map(toolsIn(site, suite), (tools) => tools.filter(({ context }) => name === undefined || context === name))

export const findWrapper = (site: Site, suite: Suite, name: string | undefined, tool: string) =>
  Effect.gen(function* () {
    const tools = yield* toolsOfMember(site, suite, name)
    if (tools.some(({ state, alias }) => state === "visible" && alias === tool))
      return joinPath(suite.folder, `bin/${tool}`)
    return yield* new Refusal({
      code: "name-not-found",
      problem: `the suite shows no tool ${quoted(tool)}`,
      hint: "--tools -v lists them all"
    })
  })

export const warnIfWrappersCannotRun = ({ settings }: Site) =>
  Effect.gen(function* () {
    if (!(yield* findProgram("_rez_fwd")))
      yield* warn(settings, "its tools will need _rez_fwd on PATH, which reeve shims writes")
  })
