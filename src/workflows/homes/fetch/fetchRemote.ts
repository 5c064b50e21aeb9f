// Fetches into `packages`. What is there is whole: everything is fetched aside, checked, and then renamed.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { isCommit } from "../../../domain/manifest/provisions.ts"
import type { ManifestSource } from "../../../domain/manifest/source.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import { cacheName, shownOrigin } from "../../../domain/source/origin.ts"
import { projectOf, versionInFileName } from "../../../domain/source/python.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { quoted } from "../../../domain/text/words.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Git, type GitError } from "../../../services/Git.ts"
import { Host } from "../../../services/Host.ts"
import { Http, type HttpError } from "../../../services/Http.ts"
import type { ProcessError } from "../../../services/Process.ts"
import { entriesIn, exists } from "../../support/files/files.ts"
import { runAsCaller } from "../../support/programs/programs.ts"
import { keepDownload } from "../home/downloads.ts"
import { type Home, type HomeServices, inHome, withTemporaryPath } from "../home/home.ts"
import { withLock } from "../home/locks.ts"
import { pipCommand } from "../home/targetPython.ts"
import { archiveMaterial, type Material, verifiedDigest } from "./material.ts"
import { describeBytes, type Progress } from "./progress.ts"

const numberIn = (variable: string, fallback: number) =>
  Effect.flatMap(Host, ({ environment }) => {
    const text = environment[variable] || `${fallback}`
    return /^\d{1,6}(?:\.\d+)?$/.test(text)
      ? Effect.succeed(Number(text))
      : new Refusal({ code: "invalid-value", problem: `${variable} is ${quoted(text)}`, hint: "set it to a number" })
  })

const download = ({ name, origin }: ManifestSource, to: string, progress: Progress) =>
  Effect.gen(function* () {
    const retries = yield* numberIn("REEVE_HTTP_RETRIES", 4)
    const timeoutSeconds = yield* numberIn("REEVE_HTTP_TIMEOUT", 20)
    const onProgress = (bytes: number, total: number | undefined) => progress.set(name, describeBytes(bytes, total))
    const once = (yield* Http).download({ url: origin.address, to, timeoutSeconds, onProgress })
    const attempt = (failures: number): Effect.Effect<void, HttpError | FsError> =>
      Effect.catchTag(once, "HttpError", (error) =>
        // Silence is slow to find out, so it gets one more try only.
        error.passing && failures < (error.timedOut ? Math.min(retries, 1) : retries)
          ? Effect.delay(attempt(failures + 1), Math.min(200 * 2 ** failures, 5000))
          : error
      )
    yield* attempt(0)
  })

export const fetchHttp = (
  home: Home,
  source: LocatedSource,
  progress: Progress
): Effect.Effect<Material, FsError | HttpError | Refusal, HomeServices> => {
  const path = inHome(home, "packages", cacheName(source.origin))
  const anew = withTemporaryPath(home, (aside) =>
    download(source, aside, progress).pipe(
      Effect.andThen(verifiedDigest(source, aside)),
      Effect.tap(keepDownload(home, aside, cacheName(source.origin)))
    )
  )
  return (
    source.standing === "fresh" && !source.checksum ? anew : Effect.orElse(verifiedDigest(source, path), () => anew)
  ).pipe(
    Effect.map((content) => archiveMaterial(source, path, content, true)),
    withLock(home, `the download ${cacheName(source.origin)}`)
  )
}

/** The caller holds the mirror's lock, so any lock of git's in it is from a run that was killed. */
const updateMirror = (url: string, mirror: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const fetching = (yield* Git).mirror(url, mirror)
    yield* Effect.catchIf(
      fetching,
      ({ problem }) => problem.includes(".lock"),
      () =>
        Effect.gen(function* () {
          for (const { path, kind } of yield* fs.walk(mirror, ["objects"]))
            if (kind === "file" && path.endsWith(".lock")) yield* fs.remove(joinPath(mirror, path))
          yield* fetching
        })
    )
  })

/** Only a commit that is there already is trusted without asking the remote. */
export const fetchGit = (
  home: Home,
  { origin, pin }: ManifestSource
): Effect.Effect<Material, FsError | GitError | Refusal, HomeServices> =>
  Effect.gen(function* () {
    const git = yield* Git
    const url = origin.address
    const mirror = inHome(home, "packages", cacheName(origin))
    const isThere = yield* exists(mirror)
    let commit = isThere && pin && isCommit(pin) ? yield* git.resolve(mirror, pin) : undefined
    if (!commit?.startsWith(pin?.toLowerCase() ?? "")) {
      yield* isThere
        ? updateMirror(url, mirror)
        : withTemporaryPath(home, (aside) =>
            Effect.andThen(git.mirror(url, aside), keepDownload(home, aside, cacheName(origin)))
          )
      commit = yield* git.resolve(mirror, pin?.replace(/^origin\//, "") ?? "HEAD")
    }
    if (!commit) {
      const problem = `${shownOrigin(origin)} has no ${pin ? `commit, branch or tag ${quoted(pin)}` : "default branch"}`
      return yield* new Refusal({ code: "revision-not-found", problem, hint: "push it, or pin another" })
    }
    const found = { mirror, url, commit }
    return {
      version: shortHash(commit),
      content: commit,
      kind: "git",
      path: mirror,
      isCached: true,
      extract: (into) => git.exportTree(found, into)
    } satisfies Material
  }).pipe(withLock(home, `the mirror ${cacheName(origin)}`))

const pipDownload = ({ origin, pin = "" }: ManifestSource, folder: string) =>
  Effect.gen(function* () {
    const requirement = projectOf(origin.address).name + pin
    const attempt = (...options: Array<string>) =>
      Effect.flatMap(
        pipCommand(["download", "-q", "--no-deps", "--dest", folder, ...options, "--", requirement]),
        (argv) => runAsCaller(argv, { folder })
      )
    const { status, stderr } = yield* attempt()
    // pip reads an sdist by building part of it, and a studio's index may not have the tools that the machine has.
    if (status === 0 || (/build dependencies/.test(stderr) && (yield* attempt("--no-build-isolation")).status === 0))
      return
    const said = stderr.trim().split("\n").slice(-8).join("\n  ")
    return yield* new Refusal({
      code: "program-failed",
      problem: `pip cannot fetch ${requirement}:\n  ${said}`,
      hint: "check the name, the pin and PIP_INDEX_URL"
    })
  })

export const fetchPypi = (
  home: Home,
  source: ManifestSource
): Effect.Effect<Material, FsError | ProcessError | Refusal, HomeServices> =>
  withTemporaryPath(home, (aside) =>
    Effect.gen(function* () {
      yield* (yield* Fs).makeFolder(aside)
      yield* pipDownload(source, aside)
      const file = (yield* entriesIn(aside))[0]?.name ?? ""
      const version = versionInFileName(file)
      if (!version)
        return yield* new Refusal({
          code: "program-failed",
          problem: `pip gave ${quoted(file)}, which names no version`,
          hint: "check the index"
        })
      const content = yield* verifiedDigest(source, joinPath(aside, file))
      const name = `${projectOf(source.origin.address).name}/${file}`
      const path = inHome(home, "packages", name)
      yield* keepDownload(home, joinPath(aside, file), name)
      return { ...archiveMaterial(source, path, content, true), version }
    })
  )
