// A folder outside the home is its owner's, and may hold other things. It is filled in place, with no generations.
import * as Effect from "effect/Effect"
import { DirectoryRecord, FORMAT, GenerationRecord, type Member } from "../../domain/home/records.ts"
import { hashOf, shortHash } from "../../domain/text/hash.ts"
import { joinPath } from "../../domain/text/path.ts"
import { Fs } from "../Fs.ts"
import { namesIn } from "../files/files.ts"
import type { Home, Work } from "../home/home.ts"
import { withLock } from "../home/locks.ts"
import { readState, readStates, writeState } from "../home/state.ts"
import { environmentPath } from "./generations.ts"
import { applyPlan } from "./linkTrees.ts"
import { type Change, type LinkOptions, reviewedPlan } from "./review.ts"

const registry = (home: Home): string => environmentPath(home, ".directories")

export const directoryFile = (folder: string): string => joinPath(folder, ".reeve-environment.json")

/** The folders that hold links to the home's installs, or once did. */
export const knownDirectories = (home: Home): Work<Array<string>> =>
  Effect.gen(function* () {
    const names = (yield* namesIn(registry(home))).filter((name) => name.endsWith(".json"))
    return (yield* readStates(
      DirectoryRecord,
      names.map((name) => joinPath(registry(home), name))
    )).flatMap((record) => record?.path ?? [])
  })

/** Of the files that reeve made, those that their owner has not since replaced. */
const stillOurs = (folder: string, files: ReadonlyArray<string>): Work<Array<string>> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.filter(
      files.map((path) => joinPath(folder, path)),
      (path) =>
        Effect.flatMap(fs.readLink(path), (target) =>
          target === undefined
            ? Effect.map(
                fs.readHeads([path], 2 + folder.length),
                ([head]) => new TextDecoder().decode(head) === `#!${folder}`
              )
            : Effect.succeed(true)
        )
    )
  )

export const changeDirectory = (
  home: Home,
  folder: string,
  change: Change,
  options: LinkOptions
): Work<readonly [ReadonlyArray<Member>, ReadonlyArray<Member>]> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { members: present = [], made = { folders: [], files: [] } } =
      (yield* readState(GenerationRecord, directoryFile(folder))) ?? {}
    const next = yield* change(present)
    const ours = yield* stillOurs(folder, made.files)
    const existing = { name: `what was in ${folder}`, root: folder }
    const plan = yield* reviewedPlan({ prefix: folder, existing, present, next, hidden: new Set(ours) }, options)
    if (!plan) return [present, next] as const
    const files = [...plan.links.map(([path]) => path), ...plan.scripts.map(({ path }) => path)]
    const folders = [...new Set([...made.folders, ...plan.folders])]
    if (next.some(({ time }) => time !== undefined)) {
      yield* writeState(joinPath(registry(home), `${shortHash(hashOf(folder))}.json`), { format: FORMAT, path: folder })
    }
    // The record goes first and names the old files too, so that a rerun can finish what a killed run began.
    const write = (all: ReadonlyArray<string>) =>
      writeState<GenerationRecord>(directoryFile(folder), {
        format: FORMAT,
        prefix: folder,
        members: next,
        made: { folders, files: all }
      })
    yield* write(ours.length > 0 ? [...new Set([...made.files, ...files])] : files)
    for (const path of ours) yield* fs.remove(path)
    yield* applyPlan(folder, plan)
    for (const path of made.folders.toReversed()) yield* fs.removeIfEmpty(joinPath(folder, path))
    if (ours.length > 0) yield* write(files)
    return [present, next] as const
  }).pipe(withLock(home, `the folder ${folder}`))
