import * as Effect from "effect/Effect"
import { print } from "../../services/Output.ts"
import { benchmark } from "../../workflows/resolving/benchmark/benchmark.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { type CommandSpec, command, option, UsageError } from "../syntax/command.ts"
import { pathsOf, RESOLVE_OPTIONS } from "./resolveOptions.ts"

export const benchmarkCommand = (): CommandSpec =>
  command({
    summary: "Load every package, then time a list of resolves",
    usage: "",
    words: { least: 0, most: 0 },
    options: {
      requests: option("value", "--requests FILE", "A JSON list of requests, each a list of strings"),
      paths: RESOLVE_OPTIONS.paths,
      out: option("value", "--out DIR", "Where resolves.json is written; by default out")
    },
    run: ({ options: { requests, paths, out = "out" } }) =>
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
