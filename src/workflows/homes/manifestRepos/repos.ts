// Environment repositories: git checkouts that hold a manifest.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { HomeRecord } from "../../../domain/home/records.ts"
import { checkName, checkNestedName } from "../../../domain/manifest/names.ts"
import { gitLocation, isLocal } from "../../../domain/source/origin.ts"
import { baseName, joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Git, type WorkTree } from "../../../services/Git.ts"
import { Host } from "../../../services/Host.ts"
import { say } from "../../site/messages.ts"
import { exists } from "../../support/files/files.ts"
import { type Home, inHome, prepareHome, refuseIfInvalid, userPath, type Work } from "../home/home.ts"
import { changeHomeRecord, readHomeRecord } from "../home/homeRecord.ts"
import { withLock } from "../home/locks.ts"
import { withModesOf } from "../home/sharing.ts"

type RepoRecord = HomeRecord["repos"][number]

export interface Repo extends RepoRecord {
  readonly folder: string
}

export interface RepoSettings {
  readonly isDefault?: boolean
  readonly remote?: string | undefined
  readonly branch?: string | undefined
}

export const branchEnvironment = ({ name, branch }: Repo): string => `${name}/${branch}`

export const listRepos = (home: Home): Work<Array<Repo>> =>
  Effect.map(readHomeRecord(home), ({ repos }) =>
    repos.map((repo) => ({ ...repo, folder: repo.path ?? inHome(home, "repos", repo.name) }))
  )

/** With no name: the one in `VEE_REPO`, or else the default, or else the only one. */
export const findRepo = (home: Home, given?: string): Work<Repo> =>
  Effect.gen(function* () {
    const repos = yield* listRepos(home)
    const name = given ?? ((yield* Host).environment.VEE_REPO || undefined)
    const found = name
      ? repos.find((repo) => repo.name === name)
      : repos.length === 1
        ? repos[0]
        : repos.find((repo) => repo.isDefault)
    if (found) return found
    const problem = name
      ? `there is no repository ${name}`
      : `the home ${home.root} has no ${repos.length > 0 ? "default " : ""}repository`
    const names = repos.map((repo) => repo.name).join(", ")
    const hint =
      repos.length > 0
        ? `name one of ${names}, or run reeve repo set --default NAME`
        : "run reeve repo clone URL, or name an environment with -e"
    return yield* new Refusal({ code: "name-not-found", problem, hint })
  })

export const selectRepos = (
  home: Home,
  { all, names }: { all: boolean; names: ReadonlyArray<string> }
): Work<Array<Repo>> =>
  Effect.flatMap(
    Effect.forEach(names.length > 0 || all ? names : [undefined], (name) => findRepo(home, name)),
    (named) => (all ? listRepos(home) : Effect.succeed(named))
  )

export const requireWorkTree = (folder: string): Work<WorkTree> =>
  Effect.flatMap(
    Effect.flatMap(Git, (git) => git.workTree(folder)),
    (tree) =>
      tree
        ? Effect.succeed(tree)
        : new Refusal({ code: "wrong-folder", problem: `${folder} is not a git checkout`, hint: "check the path" })
  )

/** A repository that has both is read as the later VEE reads it. */
export const manifestOf = ({ folder }: Pick<Repo, "folder">): Work<string> =>
  Effect.map(
    Effect.filter(
      ["manifest.txt", "requirements.txt"].map((name) => joinPath(folder, name)),
      exists
    ),
    ([found]) => found ?? joinPath(folder, "requirements.txt")
  )

/** As git takes it: with no `git+`, and a local path whole. */
export const remoteUrl = (url: string): Work<string> => {
  const address = url.replace(/^git\+/, "")
  return isLocal({ kind: "git", address }) ? userPath(address) : Effect.succeed(address)
}

export const nameOfUrl = (url: string): string => baseName(gitLocation(url))

/** A clone that is killed leaves nothing under its name, and the next removes the rest. The caller holds a lock. */
export const cloneInto = (url: string, folder: string, options?: { remote?: string; branch?: string }): Work<void> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const git = yield* Git
    const aside = joinPath(parentFolder(folder), `.${baseName(folder)}.reeve-clone`)
    yield* fs.remove(aside)
    yield* fs.makeFolder(parentFolder(folder))
    yield* Effect.ensuring(
      Effect.andThen(git.clone(url, aside, options), fs.rename(aside, folder)),
      Effect.ignore(fs.remove(aside))
    )
  })

const checkSettings = ({ remote, branch }: RepoSettings): Either.Either<unknown, Refusal> =>
  refuseIfInvalid(
    /^(?:commits|versions)(?:\/|$)/.test(branch ?? "")
      ? Either.left(`a branch called ${branch} would clash with the repository's other environments`)
      : Either.all([checkName("remote", remote ?? "origin"), checkNestedName("branch", branch ?? "master")])
  )

const withRepo = (record: HomeRecord, repo: RepoRecord): HomeRecord => {
  const others = record.repos.map((each) =>
    each.name === repo.name ? repo : { ...each, isDefault: each.isDefault && !repo.isDefault }
  )
  return { ...record, repos: others.includes(repo) ? others : [...others, repo] }
}

const register = (
  home: Home,
  name: string,
  settings: RepoSettings,
  path: string | undefined,
  make: (folder: string) => Work<void>
): Work<void> =>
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

export const initRepo = (home: Home, name: string | undefined, settings: RepoSettings): Work<void> =>
  Effect.flatMap(Effect.all([Git, Host]), ([git, { environment }]) =>
    register(home, name ?? (environment.VEE_REPO || "primary"), settings, undefined, (folder) =>
      git.init(folder, settings.branch)
    )
  )

export const addRepo = (home: Home, path: string, name: string | undefined, settings: RepoSettings): Work<void> =>
  Effect.flatMap(userPath(path), (folder) =>
    register(home, name ?? nameOfUrl(folder), settings, folder, () => Effect.void)
  )

export const cloneRepo = (home: Home, given: string, name: string | undefined, settings: RepoSettings): Work<void> =>
  Effect.flatMap(remoteUrl(given), (url) =>
    register(home, name ?? nameOfUrl(url), settings, undefined, (folder) =>
      Effect.flatMap(exists(folder), (isThere) =>
        isThere
          ? new Refusal({
              code: "already-exists",
              problem: `${folder} exists already`,
              hint: "use it with reeve repo add, or remove it"
            })
          : cloneInto(url, folder, settings)
      )
    )
  )

export const setRepo = (
  home: Home,
  name: string,
  settings: RepoSettings & { readonly url?: string | undefined }
): Work<void> =>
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
export const forgetRepo = (home: Home, name: string): Work<void> =>
  changeHomeRecord(home, (record) =>
    Effect.as(findRepo(home, name), { ...record, repos: record.repos.filter((repo) => repo.name !== name) })
  )

/** A checkout outside the home keeps its own modes. */
export const withRepoLock =
  (home: Home, { name, folder }: Repo) =>
  <A>(work: Work<A>): Work<A> =>
    withLock(home, `the repository ${name}`)(liesIn(folder, home.root) ? work : withModesOf(folder)(work))
