import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { readTests } from "../../domain/build/tests.ts"
import { Refusal } from "../../domain/errors/errors.ts"
import { packageName, variantOf } from "../../domain/package/package.ts"
import { fromGlob } from "../../domain/python/patterns.ts"
import { listed, quoted, table } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { currentPackage } from "../../workflows/inspecting/contexts/current.ts"
import { latestPackage, openRepositories } from "../../workflows/inspecting/packages/packages.ts"
import { runTests } from "../../workflows/publishing/build/runTests.ts"
import { say } from "../../workflows/site/messages.ts"
import { valueOfAttribute } from "../../workflows/site/python/attributeOf.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne } from "../syntax/usage.ts"
import { WHERE_OPTIONS, whereOf } from "./resolveOptions.ts"

class TestsFailed extends Data.TaggedError("TestsFailed")<{
  readonly names: ReadonlyArray<string>
  readonly status: number
}> {
  readonly code = "test-failed"
  override get message(): string {
    return `${listed([...new Set(this.names)])} failed`
  }
}

export const testCommand = (): ReeveCommand =>
  rezCommand("test", {
    summary: "Run a package's tests: those that run by default, or the named ones",
    usage: "REQUEST [TEST...]",
    args: { request: argument.required, names: argument.any },
    options: {
      list: option.flag("-l --list", "List the tests"),
      dryRun: option.flag("--dry-run", "Resolve for each test, but run none"),
      stopOnFail: option.flag("-s --stop-on-fail", "Stop at the first failure"),
      inplace: option.flag("--inplace", "Run in the current context, and skip tests that it does not suit"),
      extra: option.list("--extra-packages REQUEST", "Add these to each test's environment"),
      ...WHERE_OPTIONS
    },
    run: ({ options, args: { request, names } }) =>
      Effect.gen(function* () {
        for (const [name, given] of Object.entries({
          "--extra-packages": options.extra,
          "--paths": options.paths,
          "--no-local": options.noLocal
        }))
          yield* atMostOne({ "--inplace": options.inplace, [name]: given })
        const site = yield* loadSite
        const where = whereOf(options)
        const current = options.inplace ? yield* currentPackage(site, request) : undefined
        const pkg = current?.package ?? (yield* latestPackage(yield* openRepositories(site, where), request))
        const all = yield* readTests(pkg, yield* valueOfAttribute(site, variantOf(pkg, null), "tests"))
        if (options.list) return yield* printLines(all.map(({ name }) => name))
        const matching = (glob: string) => all.filter(({ name }) => name === glob || fromGlob(glob)?.test(name))
        const absent = names.find((glob) => matching(glob).length === 0)
        if (absent !== undefined)
          return yield* new Refusal({
            code: "name-not-found",
            problem: `${packageName(pkg)} has no test ${quoted(absent)}`,
            hint: "--list shows its tests"
          })
        const tests =
          names.length > 0
            ? [...new Set(names.flatMap(matching))]
            : all.filter(({ runOn }) => runOn.includes("default"))
        if (tests.length === 0) return yield* say(`${packageName(pkg)} has no tests that run by default`)
        const results = yield* runTests(site, pkg, tests, { ...options, ...where, within: current?.context })
        yield* printLines(
          table(
            ["TEST", "RESULT", "VARIANT", ""],
            results.map(({ name, outcome, variant, note }) => [name, outcome, variant, note])
          )
        )
        const failed = results.filter(({ outcome }) => outcome === "failed")
        if (failed[0])
          return yield* new TestsFailed({ names: failed.map(({ name }) => name), status: failed[0].status })
      })
  })
