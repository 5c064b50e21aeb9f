// Finds, adds and changes a home's repositories: git checkouts that hold a manifest.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { checkSettings, nameOfUrl, type Repo, type RepoSettings, withRepo } from "../../../domain/home/repos.ts"
import { checkName, refuseIfInvalid } from "../../../domain/manifest/names.ts"
import { isLocal } from "../../../domain/source/origin.ts"
import { joinPath, liesIn } from "../../../domain/text/path.ts"
import type { FsError } from "../../../services/Fs.ts"
import { Git } from "../../../services/Git.ts"
import { Host } from "../../../services/Host.ts"
import { say } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { exists, userPath } from "../../support/files/files.ts"
import { cloneInto } from "../home/clone.ts"
import { type Home, inHome, prepareHome } from "../home/home.ts"
import { changeHomeRecord, readHomeRecord } from "../home/homeRecord.ts"
import { withLock } from "../home/locks.ts"
import { withModesOf } from "../home/sharing.ts"

export const listRepos = (home: Home): Effect.Effect<Array<Repo>, FsError | InvalidFile, Services> =>
  Effect.map(readHomeRecord(home), ({ repos }) =>
    repos.map((repo) => ({ ...repo, folder: repo.path ?? inHome(home, "repos", repo.name) }))
  )

/** With no name: the one in `VEE_REPO`, or else the default, or else the only one. `otherWay` is how the command can do without. */
export const findRepo = (
  home: Home,
  given?: string,
  otherWay?: string
): Effect.Effect<Repo, FsError | InvalidFile | Refusal, Services> =>
  Effect.gen(function* () {
    const repos = yield* listRepos(home)
    const name = given ?? ((yield* Host).environment.VEE_REPO || undefined)
    const usual = repos.length === 1 ? repos[0] : repos.find((repo) => repo.isDefault)
    const found = name ? repos.find((repo) => repo.name === name) : usual
    if (found) return found
    const lacking = repos.length > 0 ? "default repository" : "repository"
    const problem = name ? `there is no repository ${name}` : `the home ${home.root} has no ${lacking}`
    const names = repos.map((repo) => repo.name).join(", ")
    const hint =
      repos.length > 0
        ? `name one of ${names}, or run reeve repo set --default NAME`
        : `run reeve repo clone URL, or ${otherWay ?? "start one with reeve repo init"}`
    return yield* new Refusal({ code: "name-not-found", problem, hint })
  })

export const selectRepos = (home: Home, { all, names }: { all: boolean; names: ReadonlyArray<string> }) =>
  Effect.flatMap(
    Effect.forEach(names.length > 0 || all ? names : [undefined], (name) => findRepo(home, name)),
    (named) => (all ? listRepos(home) : Effect.succeed(named))
  )

export const requireWorkTree = (folder: string) =>
  Effect.flatMap(
    Effect.flatMap(Git, (git) => git.workTree(folder)),
    (tree) =>
      tree
        ? Effect.succeed(tree)
        : new Refusal({ code: "wrong-folder", problem: `${folder} is not a git checkout`, hint: "check the path" })
  )

/** A repository that has both is read as the later VEE reads it. */
export const manifestOf = ({ folder }: Pick<Repo, "folder">) =>
  Effect.map(
    Effect.filter(
      ["manifest.txt", "requirements.txt"].map((name) => joinPath(folder, name)),
      exists
    ),
    ([found]) => found ?? joinPath(folder, "requirements.txt")
  )

/** As git takes it: with no `git+`, and a local path whole. */
export const remoteUrl = (url: string) => {
  const address = url.replace(/^git\+/, "")
  return isLocal({ kind: "git", address }) ? userPath(address) : Effect.succeed(address)
}

const register = <E, R>(
  home: Home,
  name: string,
  settings: RepoSettings,
  path: string | undefined,
  make: (folder: string) => Effect.Effect<void, E, R>
) =>
  changeHomeRecord(home, (record) =>
    Effect.gen(function* () {
      const folder = path ?? inHome(home, "repos", name)
      yield* Either.all([refuseIfInvalid(checkName("repository name", name)), checkSettings(settings)])
      if (record.repos.some((repo) => repo.name === name)) {
        return yield* new Refusal({
          code: "already-exists",
          problem: `there is a repository ${name} already`,
          hint: "give another name, or change it with reeve repo set"
        })
      }
      yield* prepareHome(home)
      yield* make(folder)
      const tree = yield* requireWorkTree(folder)
      const { remote = "origin", branch = tree.branch ?? "master", isDefault = false } = settings
      yield* say(`the repository ${name} is ${folder}`)
      return withRepo(record, { name, path, remote, branch, isDefault })
    })
  )

export const initRepo = (home: Home, name: string | undefined, settings: RepoSettings) =>
  Effect.flatMap(Effect.all([Git, Host]), ([git, { environment }]) =>
    register(home, name ?? (environment.VEE_REPO || "primary"), settings, undefined, (folder) =>
      git.init(folder, settings.branch)
    )
  )

export const addRepo = (home: Home, path: string, name: string | undefined, settings: RepoSettings) =>
  Effect.flatMap(userPath(path), (folder) =>
    register(home, name ?? nameOfUrl(folder), settings, folder, () => Effect.void)
  )

export const cloneRepo = (home: Home, given: string, name: string | undefined, settings: RepoSettings) =>
  Effect.flatMap(remoteUrl(given), (url) =>
    register(home, name ?? nameOfUrl(url), settings, undefined, (folder) =>
      Effect.gen(function* () {
        if (yield* exists(folder))
          return yield* new Refusal({
            code: "already-exists",
            problem: `${folder} exists already`,
            hint: "use it with reeve repo add, or remove it"
          })
        yield* cloneInto(url, folder, settings)
      })
    )
  )

export const setRepo = (home: Home, name: string, settings: RepoSettings & { readonly url?: string | undefined }) =>
  changeHomeRecord(home, (record) =>
    Effect.gen(function* () {
      const { folder, ...repo } = yield* findRepo(home, name)
      const { remote = repo.remote, branch = repo.branch, url } = settings
      yield* checkSettings(settings)
      if (url !== undefined) yield* (yield* Git).setRemote(folder, remote, yield* remoteUrl(url))
      return withRepo(record, { ...repo, remote, branch, isDefault: settings.isDefault || repo.isDefault })
    })
  )

/** Its files stay. */
export const forgetRepo = (home: Home, name: string) =>
  changeHomeRecord(home, (record) =>
    Effect.as(findRepo(home, name), { ...record, repos: record.repos.filter((repo) => repo.name !== name) })
  )

/** A checkout outside the home keeps its own modes. */
export const withRepoLock =
  (home: Home, { name, folder }: Repo) =>
  <A, E, R>(work: Effect.Effect<A, E, R>) =>
    withLock(home, `the repository ${name}`)(liesIn(folder, home.root) ? work : withModesOf(folder)(work))
