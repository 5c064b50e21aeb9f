import * as Effect from "effect/Effect"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { folderMember, memberNameOf, withMembers, withoutMembers } from "../../../domain/home/members.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { branchEnvironment } from "../../../domain/home/repos.ts"
import { checkNestedName, refuseIfInvalid } from "../../../domain/manifest/names.ts"
import { listed } from "../../../domain/text/words.ts"
import type { FsError } from "../../../services/Fs.ts"
import { caution } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { userPath } from "../../support/files/files.ts"
import { type Home, inHome } from "../home/home.ts"
import { withHomeShared } from "../home/locks.ts"
import type { InstallOptions } from "../install/installAll.ts"
import { installList } from "../install/installList.ts"
import { requirementsOfWords } from "../manifest/sourceList.ts"
import { findRepo } from "../manifestRepos/repos.ts"
import { resolveKeepingVersions } from "../resolve/packageMembers.ts"
import { changeDirectory } from "./directory.ts"
import { changeEnvironment, environmentPath } from "./generations.ts"
import { type Change, type LinkOptions, reportChanges } from "./review.ts"

/** With none of these, the default repository's branch. */
export interface Selection {
  readonly environment?: string | undefined
  readonly repo?: string | undefined
  readonly directory?: string | undefined
}

export interface Target {
  readonly name: string
  readonly path: string
  readonly isDirectory: boolean
}

/** An environment's name may be an absolute path. */
export const findTarget = (
  home: Home,
  { environment, repo, directory }: Selection
): Effect.Effect<Target, FsError | InvalidFile | Refusal, Services> =>
  Effect.gen(function* () {
    const given = directory ?? (environment?.startsWith("/") ? environment : undefined)
    const path = given === undefined ? undefined : yield* userPath(given)
    const inside = `${inHome(home, "environments")}/`
    if (path && !path.startsWith(inside)) return { name: path, path, isDirectory: true }
    const named = path?.slice(inside.length) ?? environment
    const name = yield* refuseIfInvalid(
      checkNestedName(
        "environment",
        named ?? branchEnvironment(yield* findRepo(home, repo, "name an environment with -e"))
      )
    )
    return { name, path: environmentPath(home, name), isDirectory: false }
  })

const changeTarget = <E, R>(home: Home, { name, isDirectory }: Target, change: Change<E, R>, options: LinkOptions) =>
  Effect.flatMap((isDirectory ? changeDirectory : changeEnvironment)(home, name, change, options), ([present, next]) =>
    Effect.as(options.dryRun ? Effect.void : reportChanges(name, present, next), next)
  )

export interface LinkRequest {
  readonly words: ReadonlyArray<string>
  readonly subset: ReadonlyArray<string>
  readonly install: InstallOptions
}

export const linkSources = (
  home: Home,
  target: Target,
  { words, subset, install }: LinkRequest,
  options: LinkOptions
) =>
  Effect.gen(function* () {
    const { members, failure, settle } = yield* installList(
      home,
      yield* requirementsOfWords(home, words),
      subset,
      install
    )
    if (failure) return yield* failure
    return yield* changeTarget(home, target, (present) => settle(present, withMembers(present, members)), options)
  }).pipe(withHomeShared(home))

/** Links folders where they are, with nothing installed. */
export const linkFolders = (home: Home, target: Target, folders: ReadonlyArray<string>, options: LinkOptions) =>
  Effect.gen(function* () {
    const added = (yield* Effect.forEach(folders, (folder) => userPath(folder))).map((root) => folderMember(root, root))
    yield* changeTarget(
      home,
      target,
      (present) => resolveKeepingVersions(home, present, withMembers(present, added)),
      options
    )
  }).pipe(withHomeShared(home))

export const unlink = (home: Home, target: Target, words: ReadonlyArray<string>, options: LinkOptions) => {
  const names = words.map(memberNameOf)
  const change = (present: ReadonlyArray<EnvironmentMember>) =>
    Effect.gen(function* () {
      const absent = names.filter((name) => !present.some((member) => member.name === name))
      const hint = `it has: ${present.map(({ name }) => name).join(", ") || "nothing"}`
      if (absent.length > 0)
        return yield* new Refusal({
          code: "name-not-found",
          problem: `${target.name} has no ${listed(absent, "or")}`,
          hint
        })
      const next = withoutMembers(present, names)
      for (const { name, needs } of next) {
        for (const needed of needs.filter((each) => names.includes(each))) yield* caution(`${name} needs ${needed}`)
      }
      return yield* resolveKeepingVersions(home, present, next)
    })
  return withHomeShared(home)(changeTarget(home, target, change, options))
}
