import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import { REEVE_VERSION, VERSION_LINE } from "../../domain/product/versions.ts"
import { fromGlob } from "../../domain/python/patterns.ts"
import { columns, quoted, table } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { meaningsOf, visibleTools } from "../../workflows/inspecting/contexts/status.ts"
import { visibleSuites } from "../../workflows/launching/launch/findShell.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { JSON_OPTION, printJson } from "./json.ts"

export const statusCommand = (): ReeveCommand =>
  rezCommand("status", {
    summary: "Show the current context and suites, or identify a tool, package or path",
    examples: [
      ["reeve status", "See which context and suites this shell has"],
      ["reeve status maya", "See where the maya command comes from"]
    ],
    usage: "[WORD]",
    args: { word: argument.optional },
    options: {
      tools: option.flag("-t --tools", "List the available tools, or those that match a glob"),
      json: JSON_OPTION
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options: { tools, json }, args: { word } }) =>
      Effect.gen(function* () {
        const site = yield* loadSite
        if (tools) {
          const matching = (yield* visibleTools(site)).filter(({ tool }) => fromGlob(word ?? "*")?.test(tool))
          if (matching.length === 0)
            return yield* new Refusal({
              code: "no-match",
              problem: "no tool matches",
              hint: "tools come from the current context, and from suites on PATH"
            })
          return yield* json
            ? printJson(matching)
            : printLines(
                table(
                  ["TOOL", "PACKAGE", "SOURCE"],
                  matching.map((each) => [each.tool, each.package, each.source])
                )
              )
        }
        if (word === undefined) {
          const context = site.environment.REZ_RXT_FILE ?? null
          const suites = yield* visibleSuites(site)
          if (json) return yield* printJson({ version: REEVE_VERSION, context, suites })
          return yield* printLines([
            `Using ${VERSION_LINE}`,
            "",
            context ? `Active context: ${context}` : "No active context.",
            "",
            ...(suites.length > 0 ? ["Visible suites:", ...suites] : ["No visible suites."])
          ])
        }
        const meanings = yield* meaningsOf(site, word)
        if (meanings.length === 0)
          return yield* new Refusal({
            code: "no-match",
            problem: `${quoted(word)} is no tool, package, context or suite`,
            hint: "reeve search lists the packages"
          })
        if (json) return yield* printJson(meanings)
        yield* printLines(
          meanings.flatMap(({ kind, facts }) => [
            `'${word}' is ${kind}:`,
            ...columns(Object.entries(facts).map(([key, value]) => [`${key}:`, value]))
          ])
        )
      })
  })
