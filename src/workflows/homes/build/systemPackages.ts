// Homebrew and rpm keep their own packages. reeve drives the first, and only asks the second.

import * as Effect from "effect/Effect"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { ManifestSource } from "../../../domain/manifest/source.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { wordsIn } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { Git } from "../../../services/Git.ts"
import { Host } from "../../../services/Host.ts"
import { say } from "../../site/messages.ts"
import { exists, realPathOf, userPath } from "../../support/files/files.ts"
import { findProgram, runAsCaller } from "../../support/programs/programs.ts"
import { cloneInto } from "../home/clone.ts"
import { type Home, type HomeServices, inHome } from "../home/home.ts"
import { withLock } from "../home/locks.ts"
import { type BuildError, type Built, type Job, runStep } from "./job.ts"

const HOMEBREW_URL = "https://github.com/Homebrew/brew"
const CORE_TAP = "Library/Taps/homebrew/homebrew-core"

const printedBy = (argv: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const { status, stdout, stderr } = yield* runAsCaller(argv)
    return status === 0
      ? stdout.trim()
      : yield* new Refusal({
          code: "program-failed",
          problem: `${argv.join(" ")} failed: ${stderr.trim()}`,
          hint: "run it by hand"
        })
  })

const holdAt = (folder: string, commit: string) =>
  Effect.gen(function* () {
    const git = yield* Git
    if (!(yield* git.resolve(folder, commit))) yield* git.fetch(folder, "origin")
    yield* git.checkOut(folder, commit)
  })

/** The home's own Homebrew, or else the one on PATH, or else a new clone. Only the home's own is held at a commit. */
export const findBrew = (home: Home, pinnedCommit?: string) =>
  Effect.gen(function* () {
    const { environment, platform } = yield* Host
    const { VEE_HOMEBREW: named, VEE_HOMEBREW_COMMIT: usual, VEE_HOMEBREW_CORE_COMMIT: core } = environment
    const folder = named
      ? yield* userPath(named)
      : inHome(home, "packages", platform === "osx" ? "homebrew" : "linuxbrew")
    const own = joinPath(folder, "bin/brew")
    const commit = pinnedCommit || usual
    if (!(yield* exists(own))) {
      const onPath = named || commit || core ? undefined : yield* findProgram("brew")
      if (onPath) return onPath
      yield* say(`cloning Homebrew into ${folder}`)
      yield* cloneInto(HOMEBREW_URL, folder)
    }
    if (commit) yield* holdAt(folder, commit)
    if (core) yield* holdAt(joinPath(folder, CORE_TAP), core)
    return own
  }).pipe(withLock(home, "Homebrew"))

// brew would otherwise move itself off the commit that it is held at.
const brewStep = (job: Job, argv: ReadonlyArray<string>) =>
  withLock(job.home, "Homebrew")(runStep(job, argv, { variables: { HOMEBREW_NO_AUTO_UPDATE: "1" } }))

/** The install is a link to the keg. */
export const buildByHomebrew = (job: Job): Effect.Effect<Built, Exclude<BuildError, InvalidFile>, HomeServices> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { origin, pin, config } = job.source
    const brew = yield* findBrew(job.home, pin?.split("+")[1])
    yield* brewStep(job, [brew, "install", origin.address, ...config])
    const keg = yield* realPathOf(yield* printedBy([brew, "--prefix", origin.address]))
    const formulae = wordsIn(yield* printedBy([brew, "deps", origin.address]))
    return {
      uses: ["config"],
      installer: { isDirect: true, run: (into) => fs.makeLinks([[into, keg]]) },
      dependencies: formulae.map((formula) => ({
        url: `homebrew:${formula}`,
        flags: { name: [formula.replace(/.*\//, "")] }
      }))
    }
  })

/** Where `--pseudo-homebrew` puts a package. */
export const kegFor = (home: Home, name: string, version: string) =>
  Effect.map(
    Effect.flatMap(findBrew(home), (brew) => printedBy([brew, "--cellar"])),
    (cellar) => `${cellar}/${name}/${version.split("+")[0]}`
  )

export const switchKeg = (job: Job) =>
  Effect.flatMap(findBrew(job.home), (brew) =>
    Effect.andThen(
      brewStep(job, [brew, "unlink", job.source.name]),
      brewStep(job, [brew, "link", "--overwrite", job.source.name])
    )
  )

/** As in VEE, a name matches up to any dash or dot of a package's full name. */
export const requireRpm = ({ origin, pin }: ManifestSource) =>
  Effect.gen(function* () {
    const wanted = (pin ? `${origin.address}-${pin}` : origin.address).toLowerCase()
    const installed = (yield* printedBy(["rpm", "-qa"])).toLowerCase().split("\n")
    if (installed.some((name) => [`${wanted}-`, `${wanted}.`].some((start) => `${name}.`.startsWith(start)))) return
    return yield* new Refusal({
      code: "package-not-found",
      problem: `the rpm ${wanted} is not installed`,
      hint: "have it installed on this machine"
    })
  })
