// Brings a repository's checkout to its remote's branch, and loses no one's work unless forced.

import * as Effect from "effect/Effect"
import { type Failure, Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import type { Repo } from "../../../domain/home/repos.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { listed } from "../../../domain/text/words.ts"
import { Git } from "../../../services/Git.ts"
import { caution, say } from "../../site/messages.ts"
import type { Home } from "../home/home.ts"
import { requireWorkTree, withRepoLock } from "./repos.ts"

/** Does the work for every repository, and then fails if any did. */
export const forEachRepo = <E extends Failure, R>(
  repos: ReadonlyArray<Repo>,
  work: (repo: Repo) => Effect.Effect<void, E, R>
) =>
  Effect.flatMap(Effect.partition(repos, work), ([[first, ...others]]) => {
    if (!first) return Effect.void
    const problem = severalProblems([first, ...others].map(({ message }) => message))
    return Effect.fail(
      others.length === 0 ? first : new Refusal({ code: "update-failed", problem, hint: first.hint ?? "" })
    )
  })

export const updateRepo = (home: Home, repo: Repo, force: boolean) =>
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
