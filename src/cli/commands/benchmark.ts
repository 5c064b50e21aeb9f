import * as Effect from "effect/Effect"
import { print } from "../../services/Output.ts"
import { benchmark } from "../../workflows/resolving/benchmark/benchmark.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { pathsOf, RESOLVE_OPTIONS } from "./resolveOptions.ts"

export const benchmarkCommand = (): ReeveCommand =>
  rezCommand("benchmark", {
    summary: "Load every package, then time a list of resolves",
    examples: [
      ["reeve benchmark --requests requests.json --out results", "Time the requests, and write results/resolves.json"]
    ],
    options: {
      requests: option.text("--requests FILE", "A JSON list of requests, each a list of strings"),
      paths: RESOLVE_OPTIONS.paths,
      out: option.textOr("out", "--out DIR", "Where resolves.json is written; by default out")
    },
    onlyReads: true,
    run: ({ options: { requests, paths, out } }) =>
      Effect.gen(function* () {
        if (requests === undefined) return yield* new UsageError({ problem: "--requests FILE is required" })
        const results = yield* benchmark(yield* loadSite, {
          requests,
          out,
          paths: pathsOf(paths)
        })
        const solved = results.filter(({ status }) => status === "success").length
        const milliseconds = results.reduce((sum, result) => sum + result.resolve_time * 1000, 0)
        yield* print(`${solved} of ${results.length} requests resolved, in ${milliseconds.toFixed(1)} ms\n`)
      })
  })
