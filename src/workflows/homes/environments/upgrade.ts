// From a repository's remote to its environments.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import { withMembers } from "../../../domain/home/members.ts"
import { checkName } from "../../../domain/manifest/names.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { listed } from "../../../domain/text/words.ts"
import { Git } from "../../../services/Git.ts"
import { caution, say } from "../../site/messages.ts"
import { type Home, refuseIfInvalid, type Work } from "../home/home.ts"
import { withHomeShared } from "../home/locks.ts"
import { withModesOf } from "../home/sharing.ts"
import { installList } from "../install/installList.ts"
import { requirementsOfManifest } from "../manifest/sourceList.ts"
import { branchEnvironment, manifestOf, type Repo, requireWorkTree, withRepoLock } from "../manifestRepos/repos.ts"
import { changeEnvironment, environmentPath, linkedFolder, membersIn, pointAt } from "./generations.ts"
import { type LinkOptions, reportChanges } from "./review.ts"

/** Does the work for every repository, and then fails if any did. */
export const forEachRepo = (repos: ReadonlyArray<Repo>, work: (repo: Repo) => Work<void>): Work<void> =>
  Effect.flatMap(Effect.partition(repos, work), ([[first, ...others]]) => {
    if (!first) return Effect.void
    const problem = severalProblems([first, ...others].map(({ message }) => message))
    return Effect.fail(
      others.length === 0 ? first : new Refusal({ code: "update-failed", problem, hint: first.hint ?? "" })
    )
  })

export const updateRepo = (home: Home, repo: Repo, force: boolean): Work<void> =>
  Effect.gen(function* () {
    const git = yield* Git
    const { name, folder, remote, branch } = repo
    const { commit, changed, ...tree } = yield* requireWorkTree(folder)
    if (!(yield* git.remotes(folder)).has(remote))
      return yield* caution(`${name} has no remote ${remote}; set one with reeve repo set --url`)
    yield* git.fetch(folder, remote)
    const tip = yield* git.resolve(folder, `${remote}/${branch}`)
    if (!tip)
      return yield* new Refusal({
        code: "name-not-found",
        problem: `the remote of ${name} has no branch ${branch}`,
        hint: "push it, or run reeve repo set --branch"
      })
    const refuse = (problem: string) =>
      new Refusal({
        code: "checkout-not-ready",
        problem,
        hint: "commit and push, or discard them with reeve update --force"
      })
    // On another branch the head's commits stay where they are, and it is this branch's that would go.
    const atRisk = tree.branch && tree.branch !== branch ? yield* git.resolve(folder, branch) : commit
    const own = atRisk ? yield* git.log(folder, tip, atRisk) : []
    if (!force && changed.length > 0) return yield* refuse(`${name} has changes to ${listed(changed)}`)
    if (!force && own.length > 0)
      return yield* refuse(
        `${name} has commits that ${remote}/${branch} has not: ${own.map(({ id }) => shortHash(id)).join(", ")}`
      )
    const inTheWay = yield* Effect.filter(force || tip === commit ? [] : tree.untracked, (path) =>
      Effect.map(git.show(folder, tip, path), (text) => text !== undefined)
    )
    if (inTheWay.length > 0)
      return yield* refuse(`${name} has untracked files that the update would replace: ${listed(inTheWay)}`)
    if (tip !== commit || tree.branch !== branch || changed.length > 0)
      yield* git.checkOut(folder, tip, branch, { gently: !force })
    yield* say(`${name} is at ${shortHash(tip)}${tip === commit ? ", as before" : ""}`)
  }).pipe(withRepoLock(home, repo))

export interface UpgradeOptions extends LinkOptions {
  readonly names: ReadonlyArray<string>
  readonly allowDirty: boolean
  readonly reinstall: boolean
  readonly noDependencies: boolean
  /** Move the links even if some packages failed. */
  readonly despiteFailures: boolean
}

/** A part of the manifest goes into the branch alone, beside what that has. A commit's environment is all of it. */
export const upgradeRepo = (home: Home, repo: Repo, options: UpgradeOptions): Work<void> =>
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
    const list = yield* requirementsOfManifest(yield* manifestOf(repo))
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
