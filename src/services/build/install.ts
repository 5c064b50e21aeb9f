// What surrounds a build that installs: it writes in place, so the package is shown only afterwards.
import * as Effect from "effect/Effect"
import type { Job } from "../../domain/build/plan.ts"
import { readTests } from "../../domain/build/tests.ts"
import { Refusal } from "../../domain/errors.ts"
import { definitionPathsIn } from "../../domain/package/layout.ts"
import type { Portable } from "../../domain/package/portable.ts"
import { absolutePath, joinPath, parentFolder } from "../../domain/text/path.ts"
import { listed } from "../../domain/text/words.ts"
import { Fs } from "../Fs.ts"
import { exists } from "../files/files.ts"
import { asideOf, replaceFile, replaceFolder } from "../files/replace.ts"
import { temporaryFolder } from "../launch/contextFolders.ts"
import { valueOfAttribute } from "../python/attributeOf.ts"
import { copyVariant } from "../repository/copyVariant.ts"
import { baseOf, recordVariant, type Slot, workingIn } from "../repository/store.ts"
import { searchPath } from "../resolve/inputs.ts"
import { say } from "../site/messages.ts"
import type { Site } from "../site/site.ts"
import { unbuiltVariant } from "./environment.ts"
import { runTests } from "./runTests.ts"

export interface Installing {
  readonly job: Job
  readonly slot: Slot
  readonly portable: Portable
  /** Whether an earlier build of the variant is in use. */
  readonly isThere: boolean
}

const copyIncluded = ({ settings }: Site, { slot, portable }: Installing) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const decorators = Object.values(portable.code).flatMap((text) => text.match(/^@include\([^)]*\)/gm) ?? [])
    for (const name of new Set(decorators.flatMap((text) => text.match(/(?<=["'])\w+(?=["'])/g) ?? []))) {
      const folder = settings.package_definition_python_path
      if (!folder)
        return yield* new Refusal({
          problem: `@include needs the module ${name}`,
          hint: "name its folder in package_definition_python_path"
        })
      const copy = joinPath(baseOf(slot), `.rez/include/${name}.py`)
      yield* fs.makeFolder(parentFolder(copy))
      yield* replaceFile(copy, yield* fs.readBytes(absolutePath(folder, `${name}.py`)))
      // rez takes the module only if its hash lies beside it.
      yield* replaceFile(copy.replace(/py$/, "sha1"), (yield* fs.digests([copy], "sha1")).join(""))
    }
  })

/** The tests see the variant through a repository of links, which no other resolve knows of. */
const testBeforeShowing = (site: Site, { job, slot, portable }: Installing) =>
  Effect.gen(function* () {
    if (!portable.data.tests && !portable.code.tests) return
    const occasion = job.type === "central" ? "pre_release" : "pre_install"
    const variant = yield* unbuiltVariant(site, job, slot, portable, ".package-as-installed.py")
    const tests = (yield* readTests(variant.package, yield* valueOfAttribute(site, variant, "tests"))).filter(
      ({ runOn }) => runOn.includes(occasion)
    )
    if (tests.length === 0) return
    const trial = yield* temporaryFolder(site)
    const copy = yield* copyVariant(site, variant, yield* (yield* Fs).realPath(trial), { shallow: true })
    const paths = [trial, ...(yield* searchPath(site, { noLocal: job.type === "central" }))]
    const results = yield* runTests(site, copy.package, tests, { paths, stopOnFail: true })
    const failed = results.filter(({ outcome }) => outcome === "failed").map(({ name }) => name)
    if (failed.length > 0)
      return yield* new Refusal({
        problem: `the ${occasion} test ${listed(failed)} failed`,
        hint: "the variant was not installed"
      })
  }).pipe(Effect.scoped)

/** If the work fails, a variant that was in use gets its files back. */
const keepingOld = <A, E, R>({ job, isThere }: Installing, work: Effect.Effect<A, E, R>) =>
  Effect.gen(function* () {
    if (!isThere || !(yield* exists(job.installPath))) return yield* work
    const [fs, old] = [yield* Fs, yield* asideOf(job.installPath)]
    const restore = Effect.ignore(replaceFolder(job.installPath, old))
    return yield* Effect.andThen(
      fs.copyTree(job.installPath, old),
      Effect.onError(work, () => restore)
    ).pipe(Effect.ensuring(Effect.ignore(fs.remove(old))))
  })

export const installBuilt = <E, R>(site: Site, installing: Installing, build: Effect.Effect<unknown, E, R>) =>
  Effect.gen(function* () {
    const [fs, { job, slot, portable }] = [yield* Fs, installing]
    yield* fs.makeFolder(job.installPath)
    // A build that copies its whole source brings the developer's definition along, which must not count.
    const definitions = job.key ? [] : definitionPathsIn(site.settings, job.installPath)
    const before = yield* fs.readTexts(definitions)
    const undoStrays = Effect.forEach(definitions, (path, i) =>
      Effect.ignore(typeof before[i] === "string" ? replaceFile(path, before[i]) : fs.remove(path))
    )
    yield* Effect.ensuring(build, undoStrays)
    yield* replaceFile(
      joinPath(job.installPath, "build.rxt"),
      yield* fs.readBytes(joinPath(job.buildPath, "build.rxt"))
    )
    if (job.key)
      yield* replaceFile(
        joinPath(job.installPath, "variant.json"),
        JSON.stringify({ index: job.index, data: job.key }, null, 2)
      )
    yield* copyIncluded(site, installing)
    yield* testBeforeShowing(site, installing)
    const variant = yield* recordVariant(site, slot.location, portable, job.key)
    yield* say(`installed ${job.installPath}`)
    return variant
  }).pipe((work) => workingIn(site, installing.slot)(keepingOld(installing, work)))
