// Writes pins and checksums into a repository's manifest.

import * as Effect from "effect/Effect"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { Repo } from "../../../domain/home/repos.ts"
import { appendRequirement, setFlag } from "../../../domain/manifest/edit.ts"
import { flagValue, placeText } from "../../../domain/manifest/source.ts"
import { checksumText } from "../../../domain/source/checksum.ts"
import { cacheName, guessName, shownOrigin } from "../../../domain/source/origin.ts"
import { withoutSecrets } from "../../../domain/text/credentials.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { baseName } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Git, type GitError } from "../../../services/Git.ts"
import { caution, say } from "../../site/messages.ts"
import { statOf, userPath } from "../../support/files/files.ts"
import { fetchGit } from "../fetch/fetchRemote.ts"
import { listCheckouts } from "../home/checkouts.ts"
import { type Home, type HomeServices, inHome } from "../home/home.ts"
import { withHomeShared } from "../home/locks.ts"
import { findInstalled } from "../installRecords/installs.ts"
import { loadManifest } from "../manifest/load.ts"
import { editManifest, isFrom, type ListedRequirement, listedIn, manifestFiles } from "./manifestFiles.ts"
import { requireWorkTree, withRepoLock } from "./repos.ts"

interface Setting {
  readonly line: ListedRequirement
  readonly flag: "version" | "checksum"
  readonly value: string
}

const applySettings = (all: ReadonlyArray<Setting>) =>
  Effect.gen(function* () {
    // A longer form of the same commit stays.
    const settings = all.filter(({ line, flag, value }) => !flagValue(line.source, flag)?.startsWith(value))
    for (const manifest of new Set(settings.map(({ line }) => line.manifest))) {
      const own = settings.filter(({ line }) => line.manifest === manifest)
      yield* editManifest(
        manifest,
        own.map(({ line, flag, value }) => setFlag(manifest, line, flag, value))
      )
    }
    for (const { line, value } of settings)
      yield* say(`${placeText(line.source.place)}: ${line.source.name} is now at ${value}`)
    if (settings.length === 0) yield* say("the manifest is up to date")
  })

/** Of several lines for one repository, those that apply on this machine, if any does. */
const narrowed = (file: string, lines: ReadonlyArray<ListedRequirement>) =>
  lines.length < 2
    ? Effect.succeed(lines)
    : Effect.map(loadManifest(file), ({ sources }) => {
        const active = lines.filter((line) =>
          sources.some(({ place }) => placeText(place) === placeText(line.source.place))
        )
        return active.length > 0 ? active : lines
      })

/** `which` is the name or the path of a checkout. With `append`, one that is not in the manifest is added. */
export const pinCheckout = (home: Home, repo: Repo, which: string, append: boolean) =>
  Effect.gen(function* () {
    const checkout = (yield* listCheckouts(home)).find(({ name }) => name.toLowerCase() === which.toLowerCase())
    const folder = checkout?.path ?? (yield* userPath(which))
    const { commit, changed } = yield* requireWorkTree(folder)
    if (!commit)
      return yield* new Refusal({
        code: "checkout-not-ready",
        problem: `${folder} has no commit`,
        hint: "commit there first"
      })
    if (changed.length > 0) yield* caution(`${folder} has changes that are not committed, and so not pinned`)
    const remotes = yield* (yield* Git).remotes(folder)
    const manifests = yield* manifestFiles(repo)
    const top = manifests[0]
    const pin = shortHash(commit)
    const lines = (yield* listedIn(manifests)).filter((line) => isFrom(line, [...remotes.values(), folder]))
    if (lines.length > 0)
      return yield* applySettings(
        (yield* narrowed(top.file, lines)).map((line) => ({ line, flag: "version", value: pin }))
      )
    const remote = remotes.get("origin") ?? [...remotes.values()][0]
    if (!append)
      return yield* new Refusal({
        code: "name-not-found",
        problem: `no line of ${top.file} names a remote of ${folder}`,
        hint: "add one with --init"
      })
    if (!remote)
      return yield* new Refusal({
        code: "checkout-not-ready",
        problem: `${folder} has no remote`,
        hint: "give it one that other machines can reach"
      })
    const url = `git+${withoutSecrets(remote)}`
    const name = (checkout?.name ?? baseName(folder)).toLowerCase()
    yield* editManifest(top, [appendRequirement(top, guessName(url) === name ? [url] : [url, `--name=${name}`], pin)])
    yield* say(`${top.file}: added ${name} at ${pin}`)
  }).pipe(withRepoLock(home, repo))

const checksumOf = (home: Home, { source: { origin, checksum } }: ListedRequirement) =>
  Effect.gen(function* () {
    if (checksum || (origin.kind !== "http" && origin.kind !== "file")) return undefined
    const path = origin.kind === "http" ? inHome(home, "packages", cacheName(origin)) : origin.address
    const stat = yield* statOf(path)
    if (!stat) yield* caution(`${shownOrigin(origin)} has not been fetched, so it gets no checksum`)
    const [hex] = stat?.kind === "file" ? yield* (yield* Fs).digests([path], "sha256") : []
    return hex && checksumText({ algorithm: "sha256", hex })
  })

export interface Sweep {
  /** Where each git source's pin is to come from. */
  readonly pins: "tip" | "installed" | undefined
  readonly checksums: boolean
}

export const sweepManifest = (home: Home, repo: Repo, { pins, checksums }: Sweep) =>
  Effect.gen(function* () {
    const settingsOf = (
      line: ListedRequirement
    ): Effect.Effect<Array<Setting>, FsError | GitError | Refusal | InvalidFile, HomeServices> =>
      Effect.gen(function* () {
        const { source } = line
        if (source.origin.kind !== "git" || !pins) {
          const value = checksums ? yield* checksumOf(home, line) : undefined
          return value ? [{ line, flag: "checksum", value }] : []
        }
        const found =
          pins === "tip"
            ? yield* fetchGit(home, { ...source, pin: undefined })
            : (yield* findInstalled(home, source))?.record
        if (!found) yield* caution(`${source.name} is not installed, so its pin stays`)
        return found ? [{ line, flag: "version", value: found.version }] : []
      })
    const lines = yield* Effect.flatMap(manifestFiles(repo), listedIn)
    yield* applySettings((yield* Effect.forEach(lines, settingsOf, { concurrency: 4 })).flat())
  }).pipe(withRepoLock(home, repo), withHomeShared(home))
