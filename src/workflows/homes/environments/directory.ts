// A folder outside the home is its owner's, and may hold other things. It is filled in place, with no generations.

import * as Effect from "effect/Effect"
import { DirectoryRecord, FORMAT, GenerationRecord } from "../../../domain/home/records.ts"
import { hashOf, shortHash } from "../../../domain/text/hash.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { linkTargetOf, namesIn, readTextIfThere, statOf } from "../../support/files/files.ts"
import { applyPlan } from "../../support/links/linkTrees.ts"
import type { Home } from "../home/home.ts"
import { withLock } from "../home/locks.ts"
import { withModesOf } from "../home/sharing.ts"
import { readState, readStates, writeState } from "../home/state.ts"
import { fetchRemoteMembers, keepRemoteMembers } from "../resolve/remotePayloads.ts"
import { environmentPath } from "./generations.ts"
import { type Change, type LinkOptions, reviewedPlan } from "./review.ts"

const registry = (home: Home): string => environmentPath(home, ".directories")

export const directoryFile = (folder: string): string => joinPath(folder, ".reeve-environment.json")

/** The folders that hold links to the home's installs, or once did. */
export const knownDirectories = (home: Home) =>
  Effect.gen(function* () {
    const names = (yield* namesIn(registry(home))).filter((name) => name.endsWith(".json"))
    return (yield* readStates(
      DirectoryRecord,
      names.map((name) => joinPath(registry(home), name))
    )).flatMap((record) => record?.path ?? [])
  })

/** Of the files that reeve made, those that their owner has not since changed: a link's target, or "" for a script. */
const stillOurs = (folder: string, { members, made }: GenerationRecord) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const roots = [...members.map(({ root }) => root), ...(made?.roots ?? [])].filter(Boolean)
    const isOurScript = (path: string, file: string) =>
      Effect.gen(function* () {
        if ((yield* statOf(file))?.kind !== "file") return false
        const digest = made?.digests?.[path]
        if (digest) return (yield* fs.digests([file], "sha256"))[0] === digest
        return path.startsWith("bin/") && ((yield* readTextIfThere(file)) ?? "").startsWith(`#!${folder}/bin/`)
      })
    const ours = new Map<string, string>()
    for (const path of made?.files ?? []) {
      const file = joinPath(folder, path)
      const target = yield* linkTargetOf(file)
      const isOurs =
        target === undefined ? yield* isOurScript(path, file) : roots.some((root) => target === `${root}/${path}`)
      if (isOurs) ours.set(path, target ?? "")
    }
    // What lies behind a link is another folder's, even if it looks the same.
    const isLink = new Map<string, boolean>()
    for (const path of ours.keys()) {
      for (let above = parentFolder(path); above !== "."; above = parentFolder(above)) {
        if (!isLink.has(above)) isLink.set(above, (yield* linkTargetOf(joinPath(folder, above))) !== undefined)
        if (isLink.get(above)) ours.delete(path)
      }
    }
    return ours
  })

export const changeDirectory = <E, R>(home: Home, folder: string, change: Change<E, R>, options: LinkOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const record = yield* readState(GenerationRecord, directoryFile(folder))
    const { members: present = [], made } = record ?? {}
    const next = yield* change(present)
    const ours = record ? yield* stillOurs(folder, record) : new Map<string, string>()
    const existing = { name: `what was in ${folder}`, root: folder }
    const hidden = new Set([...ours.keys()].map((path) => joinPath(folder, path)))
    const plan = yield* reviewedPlan({ prefix: folder, existing, present, next, hidden }, options)
    if (!plan) return [present, next] as const
    yield* fetchRemoteMembers(home, next)
    const scripts = plan.scripts.map(({ path }) => path)
    const files = plan.links.map((link) => link[0]).concat(scripts)
    const folders = [...new Set([...(made?.folders ?? []), ...plan.folders])]
    if (next.some(({ time }) => time !== undefined)) {
      yield* writeState(joinPath(registry(home), `${shortHash(hashOf(folder))}.json`), { format: FORMAT, path: folder })
    }
    const write = (now: Omit<NonNullable<GenerationRecord["made"]>, "folders">) =>
      writeState<GenerationRecord>(directoryFile(folder), {
        format: FORMAT,
        prefix: folder,
        members: next,
        made: { folders, ...now }
      })
    // A new folder may get tens of thousands of links, and has none to compare them with.
    const isNew = ours.size === 0
    const kept = isNew ? [] : plan.links.filter(([path, target]) => ours.get(path) === target)
    const staying = new Set(kept.map(([path]) => path))
    const missing = isNew ? plan.links : plan.links.filter(([path]) => !staying.has(path))
    yield* Effect.gen(function* () {
      // The record goes first and names the old files too, so that a rerun can finish what a killed run began.
      const roots = [...new Set([...present.map(({ root }) => root), ...(made?.roots ?? [])])]
      yield* write({ files: isNew ? files : [...new Set([...ours.keys(), ...files])], roots })
      yield* keepRemoteMembers(home, directoryFile(folder), next)
      for (const path of ours.keys()) if (!staying.has(path)) yield* fs.remove(joinPath(folder, path))
      yield* applyPlan(folder, { ...plan, links: missing })
      for (const path of made?.folders.toReversed() ?? []) yield* fs.removeIfEmpty(joinPath(folder, path))
      const digests = yield* fs.digests(
        scripts.map((path) => joinPath(folder, path)),
        "sha256"
      )
      yield* write({ files, digests: Object.fromEntries(scripts.map((path, i) => [path, digests[i] as string])) })
    }).pipe(withModesOf(folder), Effect.uninterruptible)
    return [present, next] as const
  }).pipe(withLock(home, `the folder ${folder}`))
