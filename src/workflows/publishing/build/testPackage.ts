// Testing an installed package on request.

import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import { readTests } from "../../../domain/build/tests.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import { packageName, variantOf } from "../../../domain/package/package.ts"
import { fromGlob } from "../../../domain/python/patterns.ts"
import { listed, quoted, table } from "../../../domain/text/words.ts"
import { printLines } from "../../../services/Output.ts"
import { currentPackage } from "../../inspecting/contexts/current.ts"
import { latestPackage, openRepositories } from "../../inspecting/packages/packages.ts"
import { say } from "../../site/messages.ts"
import { valueOfAttribute } from "../../site/python/attributeOf.ts"
import type { Site } from "../../site/site.ts"
import { runTests, type TestOptions } from "./runTests.ts"

export class TestsFailed extends Data.TaggedError("TestsFailed")<{
  readonly names: ReadonlyArray<string>
  readonly status: number
}> {
  readonly code = "test-failed"
  override get message(): string {
    return `${listed([...new Set(this.names)])} failed`
  }
}

export interface TestPackageOptions extends Omit<TestOptions, "within"> {
  /** Take the package from the current context, and run there. */
  readonly inplace: boolean
}

export const findTests = (site: Site, request: string, options: TestPackageOptions) =>
  Effect.gen(function* () {
    const current = options.inplace ? yield* currentPackage(site, request) : undefined
    const pkg = current?.package ?? (yield* latestPackage(yield* openRepositories(site, options), request))
    const all = yield* readTests(pkg, yield* valueOfAttribute(site, variantOf(pkg, null), "tests"))
    return { pkg, all, within: current?.context }
  })

/** `names` are globs. With none, the tests that run by default are run. */
export const testPackage = (site: Site, request: string, names: ReadonlyArray<string>, options: TestPackageOptions) =>
  Effect.gen(function* () {
    const { pkg, all, within } = yield* findTests(site, request, options)
    const matching = (glob: string) => all.filter(({ name }) => name === glob || fromGlob(glob)?.test(name))
    const absent = names.find((glob) => matching(glob).length === 0)
    if (absent !== undefined)
      return yield* new Refusal({
        code: "name-not-found",
        problem: `${packageName(pkg)} has no test ${quoted(absent)}`,
        hint: "--list shows its tests"
      })
    const tests =
      names.length > 0 ? [...new Set(names.flatMap(matching))] : all.filter(({ runOn }) => runOn.includes("default"))
    if (tests.length === 0) return yield* say(`${packageName(pkg)} has no tests that run by default`)
    const results = yield* runTests(site, pkg, tests, { ...options, within })
    yield* printLines(
      table(
        ["TEST", "RESULT", "VARIANT", ""],
        results.map(({ name, outcome, variant, note }) => [name, outcome, variant, note])
      )
    )
    const failed = results.filter(({ outcome }) => outcome === "failed")
    if (failed[0]) return yield* new TestsFailed({ names: failed.map(({ name }) => name), status: failed[0].status })
  })
