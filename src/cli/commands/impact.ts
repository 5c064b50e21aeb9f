import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import { having } from "../../domain/query/impact.ts"
import { describeImpact } from "../../domain/query/impactText.ts"
import { counted } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { findImpact } from "../../workflows/publishing/impact/impact.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { JSON_OPTION, printJson } from "./json.ts"
import { RESOLVE_OPTIONS, WHERE_OPTIONS, whereOf } from "./resolveOptions.ts"

const { noImplicit, exclude, include, noFilters } = RESOLVE_OPTIONS

export const impactCommand = (): ReeveCommand =>
  command("impact", {
    summary: "Show which environments would break or change if packages were added or removed",
    examples: [
      [
        "reeve impact --remove arnold-7.2 --requests shows.txt",
        "See what a removal would do to the requests in shows.txt"
      ]
    ],
    usage: "[PATH...]",
    args: { contexts: argument.any },
    options: {
      add: option.each("--add DIR", "Simulate releasing this source directory, or adding this repository"),
      remove: option.each("--remove PACKAGE", "Simulate removing this version, range, family or package directory"),
      requests: option.text("--requests FILE", "Check the request on each line of FILE"),
      json: JSON_OPTION,
      ...WHERE_OPTIONS,
      noImplicit,
      exclude,
      include,
      noFilters
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { contexts } }) =>
      Effect.gen(function* () {
        const impact = yield* findImpact(yield* loadSite, { ...options, ...whereOf(options), contexts })
        yield* options.json ? printJson(impact) : printLines(describeImpact(impact))
        const broken = having(impact.environments, "broken").length
        if (broken > 0)
          return yield* new Refusal({
            code: "would-break-requests",
            problem: `the change would break ${counted(broken, "environment")}`,
            hint: "nothing was changed"
          })
        if (impact.unreadable.length > 0)
          return yield* new Refusal({
            code: "incomplete-search",
            problem: `${counted(impact.unreadable.length, "path")} could not be read, so a saved context may yet break`,
            hint: "check the permissions, or name only the folders that you can read"
          })
      })
  })
