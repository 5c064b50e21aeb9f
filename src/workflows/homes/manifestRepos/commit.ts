import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Repo } from "../../../domain/home/repos.ts"
import { nextVersion, setHeaders, type VersionPart } from "../../../domain/manifest/edit.ts"
import { LOCK_FILE } from "../../../domain/manifest/lockFile.ts"
import type { Manifest } from "../../../domain/manifest/manifest.ts"
import { REEVE_VERSION } from "../../../domain/product/versions.ts"
import { cacheName } from "../../../domain/source/origin.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { listed } from "../../../domain/text/words.ts"
import { Git } from "../../../services/Git.ts"
import { say } from "../../site/messages.ts"
import { listCheckouts } from "../home/checkouts.ts"
import { type Home, inHome } from "../home/home.ts"
import { committedFiles, editManifest, type ListedRequirement, listedIn, manifestFiles } from "./manifestFiles.ts"
import { requireWorkTree, withRepoLock } from "./repos.ts"
import { warnOfStaleLock } from "./staleLock.ts"

/** From the developer's checkout or the home's mirror, whichever has both pins. */
const commitsBetween = (home: Home, { source }: ListedRequirement, from: string, to: string) =>
  Effect.gen(function* () {
    const git = yield* Git
    const checkouts = (yield* listCheckouts(home)).filter(({ name }) => name.toLowerCase() === source.name)
    const folders = [...checkouts.map(({ path }) => path), inHome(home, "packages", cacheName(source.origin))]
    const commits = yield* Effect.orElseSucceed(
      Effect.firstSuccessOf(folders.map((folder) => git.log(folder, from, to))),
      () => []
    )
    return commits.map(({ id, subject }) => `  ${shortHash(id)} ${subject}`)
  })

const summaryOf = (home: Home, repo: Repo, manifests: ReadonlyArray<Manifest>, version: string) =>
  Effect.gen(function* () {
    const before = yield* Effect.flatMap(committedFiles(repo, manifests), listedIn)
    const lines = [`Release ${version}`, ""]
    for (const line of yield* listedIn(manifests)) {
      const { name, pin, origin } = line.source
      const earlier = before.filter(({ source }) => source.name === name).map(({ source }) => source.pin)
      if (earlier.includes(pin)) continue
      lines.push(earlier.length > 0 ? `${name}: ${earlier[0] ?? "unpinned"} to ${pin ?? "unpinned"}` : `${name}: added`)
      if (origin.kind === "git" && earlier[0] && pin)
        lines.push(...(yield* commitsBetween(home, line, earlier[0], pin)))
    }
    return lines.join("\n")
  })

/** Raises the version and commits the manifests. With no message, the user's editor gets a summary. */
export const commitRepo = (home: Home, repo: Repo, part: VersionPart, given: string | undefined) =>
  Effect.gen(function* () {
    const { changed, unstaged, untracked } = yield* requireWorkTree(repo.folder)
    if (changed.length + untracked.length === 0)
      return yield* new Refusal({
        code: "checkout-not-ready",
        problem: `${repo.name} has nothing to commit`,
        hint: "run reeve add or reeve edit first"
      })
    const manifests = yield* manifestFiles(repo)
    const paths = manifests
      .filter(({ file }) => file.startsWith(`${repo.folder}/`))
      .map(({ file }) => file.slice(repo.folder.length + 1))
      .concat([...changed, ...untracked].filter((path) => path === LOCK_FILE))
    const others = [...unstaged, ...untracked].filter((path) => !paths.includes(path))
    if (others.length > 0)
      return yield* new Refusal({
        code: "checkout-not-ready",
        problem: `${repo.name} has other changes: ${listed(others)}`,
        hint: "stage them with reeve git add, or remove them"
      })
    const [top] = manifests
    const version = yield* nextVersion(top, part)
    const message = given ?? (yield* summaryOf(home, repo, manifests, version))
    yield* editManifest(top, setHeaders(top, { Version: version, "Vee-Revision": `${REEVE_VERSION}+reeve` })).pipe(
      Effect.andThen((yield* Git).commit(repo.folder, { paths, message, edit: given === undefined })),
      Effect.onError(() => Effect.ignore(editManifest(top, [])))
    )
    yield* say(`${repo.name} is at version ${version}`)
    yield* warnOfStaleLock(home, repo)
  }).pipe(withRepoLock(home, repo))

export const pushRepo = ({ name, folder, remote, branch }: Repo) =>
  Effect.flatMap(Git, (git) =>
    Effect.andThen(git.push(folder, remote, branch), say(`pushed ${name} to ${remote}/${branch}`))
  )
