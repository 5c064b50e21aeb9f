// The page's `check` and `impact`.
import * as Effect from "effect/Effect"
import { explanation, nameOfVariant, noteLines, summaryOf } from "../../domain/check/describe.ts"
import { wordsIn } from "../../domain/text/words.ts"
import { checkPackages } from "../../workflows/inspecting/check/check.ts"
import { findImpact } from "../../workflows/publishing/impact/impact.ts"
import type { Endpoint } from "./endpoint.ts"
import { lastingFile } from "./lastingFile.ts"

export const check: Endpoint<"check"> = (site, { pattern, all }) =>
  Effect.map(checkPackages(site, { pattern: pattern?.trim() || undefined, all: !!all }), (report) => ({
    summary: summaryOf(report),
    causes: report.causes.map(({ kind, summary, members }) => {
      const findings = members.flatMap((place) => report.broken[place] ?? [])
      const lines = findings.slice(0, 1).flatMap(explanation)
      return {
        kind,
        summary,
        explanation: lines.map((line) => line.slice(2)).join("\n"),
        broken: findings.map(nameOfVariant)
      }
    }),
    notes: noteLines(report).join("\n").trim()
  }))

/** A path may hold spaces, so each field has one. */
const onePath = (text = ""): Array<string> => (text.trim() ? [text.trim()] : [])

export const impact: Endpoint<"impact"> = (site, query) =>
  Effect.gen(function* () {
    const [requests] = yield* Effect.forEach(onePath(query.requests), lastingFile)
    return yield* findImpact(site, {
      add: onePath(query.add),
      remove: wordsIn(query.remove ?? ""),
      contexts: onePath(query.contexts),
      requests
    })
  })
