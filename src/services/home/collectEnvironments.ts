import * as Effect from "effect/Effect"
import { trimmed } from "../../domain/home/history.ts"
import { GenerationRecord, type HistoryRecord, type Member } from "../../domain/home/records.ts"
import { baseName, joinPath, parentFolder } from "../../domain/text/path.ts"
import { Fs } from "../Fs.ts"
import { entriesIn, removeUpTo } from "../files/files.ts"
import { directoryFile, knownDirectories } from "../link/directory.ts"
import {
  environmentNames,
  environmentPath,
  generationFile,
  generationsFolder,
  historiesFolder,
  historyFile,
  linkedFolder,
  readHistory
} from "../link/generations.ts"
import { type Home, inHome, type Work } from "./home.ts"
import { readStates, writeState } from "./state.ts"

/** Removes a thing, unless this is a dry run, and says so. */
export type Discard = (what: string, removal: Work<unknown>) => Work<void>

interface Environment {
  readonly name: string
  readonly history: HistoryRecord
  readonly linked: string | undefined
}

const foldersOf = ({ history, linked }: Environment): Array<string> => [
  ...history.entries.map(({ folder }) => folder),
  ...(linked ? [linked] : [])
]

const recordsOf = (files: ReadonlyArray<string>): Work<Array<GenerationRecord>> =>
  Effect.map(readStates(GenerationRecord, files), (records) => records.filter((record) => record !== undefined))

/** A commit's environment stays while it is among the newest, or scripts of a branch's generation name it. */
const pruneEnvironments = (
  home: Home,
  all: ReadonlyArray<Environment>,
  count: number,
  discard: Discard
): Work<Array<Environment>> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const short = all.map((each) => ({ ...each, history: trimmed(each.history, each.linked, count) }))
    const ofKind = (kind: string) =>
      short.filter(({ name }) => name.split("/")[1] === kind && name.split("/").length === 3)
    const [commits, versions] = [ofKind("commits"), ofKind("versions")]
    const roots = short.filter((each) => !commits.includes(each) && !versions.includes(each))
    const named = new Set((yield* recordsOf(roots.flatMap(foldersOf).map(generationFile))).map(({ prefix }) => prefix))
    const timeOf = ({ history }: Environment) => history.entries.at(-1)?.time ?? 0
    const newerThan = (one: Environment) =>
      commits.filter((other) => parentFolder(other.name) === parentFolder(one.name) && timeOf(other) > timeOf(one))
    const old = commits.filter(
      (each) => newerThan(each).length >= count && !named.has(environmentPath(home, each.name))
    )
    const targets = yield* Effect.forEach(versions, ({ name }) => fs.readLink(environmentPath(home, name)))
    const gone = [
      ...versions.filter((_, i) => old.some(({ name }) => environmentPath(home, name) === targets[i])),
      ...old
    ]
    for (const [i, each] of short.entries()) {
      const [path, file] = [environmentPath(home, each.name), historyFile(home, each.name)]
      const dropped = (all[i]?.history.entries.length ?? 0) - each.history.entries.length
      if (gone.includes(each))
        yield* discard(
          path,
          Effect.andThen(removeUpTo(inHome(home, "environments"), path), removeUpTo(historiesFolder(home), file))
        )
      else if (dropped > 0)
        yield* discard(`${dropped} of the generations of ${each.name}`, writeState(file, each.history))
    }
    return short.filter((each) => !gone.includes(each))
  })

/** Gives the members of every generation and folder that stays. */
export const collectEnvironments = (
  home: Home,
  keepLatest: number | undefined,
  discard: Discard
): Work<Array<Member>> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const all = yield* Effect.forEach(yield* environmentNames(home), (name) =>
      Effect.all({
        name: Effect.succeed(name),
        history: readHistory(home, name),
        linked: linkedFolder(environmentPath(home, name))
      })
    )
    const present = all.filter(({ linked }) => linked !== undefined)
    for (const { name } of all.filter((each) => !present.includes(each))) {
      yield* discard(`the history of ${name}`, removeUpTo(historiesFolder(home), historyFile(home, name)))
    }
    const kept = keepLatest === undefined ? present : yield* pruneEnvironments(home, present, keepLatest, discard)
    const folders = new Set([
      ...kept.flatMap(foldersOf),
      ...(yield* linkedByHand(
        inHome(home, "environments"),
        all.map(({ name }) => environmentPath(home, name))
      ))
    ])
    const files = [...[...folders].map(generationFile), ...(yield* knownDirectories(home)).map(directoryFile)]
    const members = (yield* recordsOf(files)).flatMap((record) => record.members)
    // By name, since the home may have been reached by another path when they were made.
    const reached = new Set([...folders, ...members.map(({ root }) => root)].map(baseName))
    for (const { name } of yield* entriesIn(generationsFolder(home))) {
      const path = joinPath(generationsFolder(home), name)
      if (!reached.has(name.replace(/\.json$/, ""))) yield* discard(path, fs.remove(path))
    }
    return members
  })

/** Where the links lead that someone has copied or renamed in `environments`. */
const linkedByHand = (folder: string, known: ReadonlyArray<string>, depth = 0): Work<Array<string>> =>
  Effect.gen(function* () {
    const found: Array<string> = []
    for (const { name, kind } of yield* entriesIn(folder)) {
      const path = joinPath(folder, name)
      if (name.startsWith(".") || known.includes(path)) continue
      if (kind === "link") found.push((yield* linkedFolder(path)) ?? path)
      else if (kind === "folder" && depth < 2) found.push(...(yield* linkedByHand(path, known, depth + 1)))
    }
    return found
  })
