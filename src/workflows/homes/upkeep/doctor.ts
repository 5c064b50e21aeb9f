import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Failure, Refusal } from "../../../domain/errors/errors.ts"
import { REEVE_VERSION } from "../../../domain/product/versions.ts"
import { columns } from "../../../domain/text/words.ts"
import { Host } from "../../../services/Host.ts"
import { printLines } from "../../../services/Output.ts"
import { exists } from "../../support/files/files.ts"
import { findProgram, runAsCaller } from "../../support/programs/programs.ts"
import type { Home } from "../home/home.ts"
import { pipCommand, targetPython, targetPythonVersion } from "../home/targetPython.ts"
import { requirementsOfManifest } from "../manifest/sourceList.ts"
import { findRepo, listRepos, manifestOf, requireWorkTree } from "../manifestRepos/repos.ts"

/** What each is needed for. */
const PROGRAMS = {
  git: "git sources and repositories",
  make: "Makefiles",
  cmake: "CMake projects",
  bzip2: "bz2 archives",
  xz: "xz archives",
  patchelf: "relocation",
  gem: "gems"
}

const describePip = Effect.gen(function* () {
  const { status, stdout } = yield* runAsCaller(yield* pipCommand(["--version"]))
  return status === 0 ? stdout.trim() : "missing; needed for Python packages"
})

const describeRepo = (home: Home) =>
  Effect.gen(function* () {
    if ((yield* listRepos(home)).length === 0) return "none"
    const repo = yield* findRepo(home)
    yield* requireWorkTree(repo.folder)
    const file = yield* manifestOf(repo)
    return `${repo.name}, with ${(yield* exists(file)) ? `${(yield* requirementsOfManifest(home, file)).sources.length} sources` : "no manifest yet"}`
  })

/** A missing program is only noted, since a manifest may not need it. A repository that cannot be used is a failure. */
export const examine = (home: Home) =>
  Effect.gen(function* () {
    const orWhy = <R>(finding: Effect.Effect<string, Failure, R>) =>
      Effect.catchAll(finding, ({ message }) => Effect.succeed(message))
    const repo = yield* Effect.either(describeRepo(home))
    const rows = [
      ["reeve", `${REEVE_VERSION} in ${(yield* Host).installation}`],
      ["home", `${home.root}${(yield* exists(home.root)) ? "" : ", which does not exist yet"}`],
      ["repository", Either.getOrElse(repo, () => "not usable")],
      [
        "python",
        yield* orWhy(Effect.map(Effect.all([targetPythonVersion, targetPython]), (facts) => facts.join(" at ")))
      ],
      ["pip", yield* orWhy(describePip)]
    ]
    for (const [name, purpose] of Object.entries(PROGRAMS))
      rows.push([name, (yield* findProgram(name)) ?? `missing; needed for ${purpose}`])
    yield* printLines(columns(rows))
    if (Either.isLeft(repo))
      return yield* new Refusal({ code: "not-configured", problem: repo.left.message, hint: repo.left.hint ?? "" })
  })
