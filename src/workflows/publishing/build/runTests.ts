import * as Effect from "effect/Effect"
import { fillFields } from "../../../domain/build/fill.ts"
import { isMet, type Test, variantMeets } from "../../../domain/build/tests.ts"
import type { Context } from "../../../domain/context/context.ts"
import { type Package, packageName, type Variant, variantName, variantsOf } from "../../../domain/package/package.ts"
import { placeFields } from "../../../domain/query/fields.ts"
import { textsOf } from "../../../domain/requirement/requirement.ts"
import { expandBraces } from "../../../domain/rex/braces.ts"
import type { Task } from "../../../domain/shell/shell.ts"
import type { Where } from "../../inspecting/packages/packages.ts"
import { runOwnPhase } from "../../launching/launch/runCommands.ts"
import { runInContext } from "../../launching/launch/runInContext.ts"
import { resolve } from "../../resolving/resolve/resolve.ts"
import { say } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"

export interface TestOptions extends Where {
  readonly extra?: ReadonlyArray<string>
  readonly dryRun?: boolean
  readonly stopOnFail?: boolean
  /** A context to run in, in place of a resolve. */
  readonly within?: Context | undefined
  /** The name to announce, where the package is a copy of one variant and so numbers it differently. */
  readonly announcedAs?: string
}

export interface Result {
  readonly name: string
  readonly variant: string
  readonly outcome: "passed" | "failed" | "skipped"
  readonly note: string
  readonly status: number
}

const taskOf = ({ command }: Test, variant: Variant, site: Site): Task => {
  const fields = { ...variant.package.attributes, ...placeFields(variant, true, site.localRepository) }
  const fill = (text: string) => expandBraces(text, variant) ?? fillFields(text, fields)
  return typeof command === "string"
    ? { _tag: "Code", code: fill(command) }
    : { _tag: "Program", argv: command.map(fill) }
}

/** `index` is undefined where any variant will do. */
const runOne = (site: Site, pkg: Package, test: Test, index: number | undefined, options: TestOptions) =>
  Effect.gen(function* () {
    const all = yield* variantsOf(pkg)
    const exact = `${pkg.name}==${pkg.version.text}`
    const request = [exact, ...textsOf([...(all[index ?? -1] ?? []), ...test.requires]), ...(options.extra ?? [])]
    const context =
      options.within ?? (yield* resolve(site, { ...options, request, include: [exact], testing: true })).context
    const variant = context.variants.find((each) => each.package.name === pkg.name)
    const result = (outcome: Result["outcome"], note: string, status = 0): Result => {
      const shown = index === undefined && variant ? variantName(variant) : `${packageName(pkg)}[${index ?? ""}]`
      return { name: test.name, variant: shown, outcome, note, status }
    }
    if (!variant)
      return yield* Effect.as(
        say(context.failureDescription ?? ""),
        result("failed", "its environment does not resolve", 1)
      )
    if (index !== undefined && variant.index !== index)
      return result("skipped", "its requirements resolve to another variant")
    if (!test.requires.every((each) => !options.within || isMet(context, each)))
      return result("skipped", "the current context does not meet its requirements")
    if (options.dryRun) return result("skipped", "a dry run")
    yield* say(`testing ${test.name} on ${options.announcedAs ?? variantName(variant)}`)
    const status = yield* runInContext(site, context, {
      task: taskOf(test, variant, site),
      afterPackages: (interpreter) =>
        runOwnPhase(site, context, interpreter, variant, "pre_test_commands", { test: { name: test.name } })
    })
    return status === 0 ? result("passed", "") : result("failed", `status ${status}`, status)
  })

export const runTests = (site: Site, pkg: Package, tests: ReadonlyArray<Test>, options: TestOptions) =>
  Effect.gen(function* () {
    const all = yield* variantsOf(pkg)
    const current = options.within?.variants.find((variant) => variant.package.name === pkg.name)?.index
    const results: Array<Result> = []
    for (const test of tests) {
      const { onVariants } = test
      const indexes =
        onVariants === "preferred" || all.length === 0
          ? [undefined]
          : [...all.keys()].filter((i) => variantMeets(all[i] ?? [], onVariants) && (current ?? i) === i)
      if (indexes.length === 0)
        results.push({ name: test.name, variant: "-", outcome: "skipped", note: "it is for other variants", status: 0 })
      for (const index of indexes) {
        results.push(yield* runOne(site, pkg, test, index, options))
        if (options.stopOnFail && results.at(-1)?.outcome === "failed") return results
      }
    }
    return results
  })
