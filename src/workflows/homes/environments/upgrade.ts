// Builds a repository's manifest into the environments of its commit, its version and its branch.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import { withMembers } from "../../../domain/home/members.ts"
import { branchEnvironment, type Repo } from "../../../domain/home/repos.ts"
import { checkName, refuseIfInvalid } from "../../../domain/manifest/names.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { listed } from "../../../domain/text/words.ts"
import type { Home } from "../home/home.ts"
import { withHomeShared } from "../home/locks.ts"
import { withModesOf } from "../home/sharing.ts"
import { installList } from "../install/installList.ts"
import { requirementsOfManifest } from "../manifest/sourceList.ts"
import { manifestOf, requireWorkTree, withRepoLock } from "../manifestRepos/repos.ts"
import { changeEnvironment, environmentPath, linkedFolder, membersIn, pointAt } from "./generations.ts"
import { type LinkOptions, reportChanges } from "./review.ts"

export interface UpgradeOptions extends LinkOptions {
  readonly names: ReadonlyArray<string>
  readonly allowDirty: boolean
  readonly reinstall: boolean
  readonly noDependencies: boolean
  /** Move the links even if some packages failed. */
  readonly despiteFailures: boolean
}

/** A part of the manifest goes into the branch alone, beside what that has. A commit's environment is all of it. */
export const upgradeRepo = (home: Home, repo: Repo, options: UpgradeOptions) =>
  Effect.gen(function* () {
    const { commit, changed, untracked } = yield* requireWorkTree(repo.folder)
    if (commit && changed.length > 0 && !options.allowDirty) {
      return yield* new Refusal({
        code: "checkout-not-ready",
        problem: `${repo.name} has changes to ${listed(changed)}`,
        hint: "commit them, or add --dirty"
      })
    }
    const dirty = commit && changed.length + untracked.length > 0 ? "-dirty" : ""
    const list = yield* requirementsOfManifest(home, yield* manifestOf(repo))
    const version = yield* refuseIfInvalid(
      Either.all(
        [list.manifests[0]?.headers.get("Version") ?? []].flat().map((text) => checkName("Version header", text))
      )
    )
    const install = { force: options.reinstall, noDependencies: options.noDependencies }
    const { members, failure, settle } = yield* installList(home, list, options.names, install)
    if (failure && !options.despiteFailures) return yield* failure

    const branch = branchEnvironment(repo)
    const before = yield* membersIn(yield* linkedFolder(environmentPath(home, branch)))
    const isPart = options.names.length > 0 || options.noDependencies
    const name = isPart ? branch : `${repo.name}/commits/${commit ? shortHash(commit) : "nocommit"}${dirty}`
    const [, after] = yield* changeEnvironment(
      home,
      name,
      (present) => (isPart ? settle(present, withMembers(present, members)) : settle([], members)),
      options
    )
    if (!options.dryRun) {
      const aliases = isPart ? [] : [...version.map((text) => `${repo.name}/versions/${text}${dirty}`), branch]
      for (const alias of aliases) yield* pointAt(home, alias, name)
      yield* reportChanges(branch, before, after)
    }
    if (failure) return yield* failure
  }).pipe(withModesOf(home.root), withRepoLock(home, repo), withHomeShared(home))
