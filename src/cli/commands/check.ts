import * as Effect from "effect/Effect"
import { describeCheck } from "../../domain/check/describe.ts"
import { describeComparison } from "../../domain/check/describeComparison.ts"
import { Refusal } from "../../domain/errors/errors.ts"
import { counted } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { compareWithRez, SECONDS_FOR_A_RUN } from "../../workflows/inspecting/check/against.ts"
import { checkPackages, SECONDS_FOR_A_VARIANT } from "../../workflows/inspecting/check/check.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { JSON_OPTION, printJson } from "./json.ts"
import { pathsOf, RESOLVE_OPTIONS, WHERE_OPTIONS } from "./resolveOptions.ts"

const { time, exclude, include, noFilters } = RESOLVE_OPTIONS

const someAreBroken = (count: number) =>
  new Refusal({
    code: "packages-broken",
    problem: `no resolve can hold ${counted(count, "variant")}`,
    hint: "mend the widest cause first; reeve pkg-ignore retires a version"
  })

const someDiffer = (count: number) =>
  new Refusal({
    code: "differs-from-rez",
    problem: `reeve and rez differ on ${counted(count, "request")}`,
    hint: "docs/compatibility.md lists the differences that are meant"
  })

export const checkCommand = (): ReeveCommand =>
  command("check", {
    summary: "Find variants that can never be resolved, or compare resolves with rez's",
    examples: [
      ["reeve check", "Check the latest version of every package"],
      ["reeve check --against /opt/rez/bin/rez/rez", "Resolve each family in rez too, and list the differences"]
    ],
    usage: "[PATTERN]",
    args: { pattern: argument.optional },
    options: {
      all: option.flag("--all", "Check every version, and not only the latest"),
      against: option.text(
        "--against REZ",
        "Also resolve each request with this rez executable, and report the differences"
      ),
      requests: option.text(
        "--requests FILE",
        "With --against, read one request from each line; by default each family is a request"
      ),
      json: JSON_OPTION,
      ...WHERE_OPTIONS,
      time,
      exclude,
      include,
      noFilters,
      timeLimit: option.number(
        "--time-limit SECS",
        `Give up on a variant after SECS seconds (${SECONDS_FOR_A_VARIANT}), or on a run of --against (${SECONDS_FOR_A_RUN})`
      )
    },
    printsData: () => true,
    run: ({ options: { against, json, ...options }, args: { pattern } }) =>
      Effect.gen(function* () {
        if (against === undefined && options.requests !== undefined)
          return yield* new UsageError({ problem: "--requests goes with --against" })
        if (options.timeLimit !== undefined && options.timeLimit <= 0)
          return yield* new UsageError({ problem: "--time-limit must be more than 0" })
        yield* atMostOne({ "--all": options.all, "--against": against })
        yield* atMostOne({ PATTERN: pattern, "--requests": options.requests })
        const site = yield* loadSite
        const scope = { ...options, pattern, paths: pathsOf(options.paths) }
        if (against === undefined) {
          const report = yield* checkPackages(site, scope)
          yield* json ? printJson(report) : printLines(describeCheck(report))
          if (report.broken.length > 0) yield* someAreBroken(report.broken.length)
        } else {
          const comparison = yield* compareWithRez(site, { ...scope, rez: against })
          yield* json ? printJson(comparison) : printLines(describeComparison(comparison))
          if (comparison.different > 0) yield* someDiffer(comparison.different)
        }
      })
  })
