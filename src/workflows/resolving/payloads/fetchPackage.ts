// Puts the missing parts of one package in its base. Each is unpacked aside and moved, and its marker comes last.

import * as Effect from "effect/Effect"
import { markerOf, placeOfPart, READY, STAGE, type Wanted } from "../../../domain/remote/fetched.ts"
import { INCLUDED_MODULES } from "../../../domain/remote/parts.ts"
import { bytesOf, type Part } from "../../../domain/remote/shard.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import type { Site } from "../../site/site.ts"
import { entriesIn, exists, statOf, statsOf } from "../../support/files/files.ts"
import { putFile } from "../../support/files/replace.ts"
import { obtainPart } from "./obtainPart.ts"
import type { PayloadsFolder } from "./PayloadsFolder.ts"

const PARTS_AT_ONCE = 4
const OWNER_WRITES = 0o200

/** What must exist for the definition to count as fetched. */
const signsOfDefinition = ({ origin, base }: Wanted) => [joinPath(origin.folder, READY), joinPath(base, origin.file)]

const signsOfPart = ({ origin, base }: Wanted, part: Part) => [
  joinPath(origin.folder, markerOf(part)),
  placeOfPart(base, part)
]

export const signsOf = (wanted: Wanted): Array<string> => [
  ...signsOfDefinition(wanted),
  ...wanted.parts.flatMap((part) => signsOfPart(wanted, part))
]

const allExist = (paths: ReadonlyArray<string>) => Effect.map(statsOf(paths), (stats) => stats.every(Boolean))

/** A read-only folder can neither take entries nor move, so it is writable meanwhile. It ends up at `after`. */
const whileWritable = (folder: string, after: string, work: Effect.Effect<void, FsError, Fs>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const mode = (yield* statOf(folder))?.mode ?? OWNER_WRITES
    if (mode & OWNER_WRITES) return yield* work
    yield* Effect.all([fs.setMode(folder, mode | OWNER_WRITES), work, fs.setMode(after, mode)])
  })

/** Other parts may lie in `to` already, and so may what a killed fetch left of this one. */
const moveEntries = (from: string, to: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const there = new Map((yield* entriesIn(to)).map(({ name, kind }) => [name, kind]))
    for (const { name, kind } of yield* entriesIn(from)) {
      const [source, target] = [joinPath(from, name), joinPath(to, name)]
      if (kind === "folder" && there.get(name) === "folder")
        yield* whileWritable(source, source, whileWritable(target, target, moveEntries(source, target)))
      else {
        if (there.has(name) && (kind === "folder" || there.get(name) === "folder")) yield* fs.remove(target)
        const renaming = fs.rename(source, target)
        yield* kind === "folder" ? whileWritable(source, target, renaming) : renaming
      }
    }
  })

/** Each tree is made at its place below an empty stand-in for the base. */
const stageDefinition = (payloads: PayloadsFolder, { origin }: Wanted, stage: string) =>
  Effect.gen(function* () {
    const modules = Object.entries(origin.includes ?? {}).map(([name, text]) => [`${INCLUDED_MODULES}/${name}`, text])
    for (const [name, content] of [[origin.file, origin.definition], ...modules]) {
      const file = joinPath(stage, name as string)
      yield* payloads.make(parentFolder(file))
      yield* (yield* Fs).writeText(file, bytesOf(content ?? ""))
    }
  })

/** A marker whose files someone has removed must not vouch for what is put there next. */
const dropStaleMarkers = (wanted: Wanted) =>
  Effect.gen(function* () {
    for (const part of wanted.origin.parts) {
      const [marker = "", place = ""] = signsOfPart(wanted, part)
      if (!(yield* exists(place))) yield* (yield* Fs).remove(marker)
    }
  })

/** Gives the parts that it had to get, which are none if another process got them meanwhile. */
export const fetchPackage = (
  site: Site,
  payloads: PayloadsFolder,
  wanted: Wanted,
  onProgress: (part: Part, bytes: number) => void
) => {
  const { base, origin } = wanted
  const stages = joinPath(origin.folder, STAGE)
  const install = (stage: string, marker: string) =>
    Effect.gen(function* () {
      yield* Effect.all([payloads.share(stage), payloads.make(base), moveEntries(stage, base)])
      yield* putFile(joinPath(origin.folder, marker), "", payloads.fileMode)
    })
  const fetching = Effect.gen(function* () {
    const fs = yield* Fs
    const missing = yield* Effect.filter(wanted.parts, (part) => Effect.negate(allExist(signsOfPart(wanted, part))))
    for (const part of wanted.parts) if (!missing.includes(part)) onProgress(part, part.size)
    yield* Effect.all([fs.remove(stages), dropStaleMarkers(wanted)])
    const stageOf = (i: number) => joinPath(stages, `${i}`)
    const obtain = (part: Part, i: number) => {
      const into = placeOfPart(stageOf(i), part)
      return obtainPart({ site, payloads, wanted, part, into, onProgress: (bytes) => onProgress(part, bytes) })
    }
    yield* Effect.forEach(missing, obtain, { concurrency: PARTS_AT_ONCE, discard: true })
    for (const [i, part] of missing.entries()) yield* install(stageOf(i), markerOf(part))
    if (!(yield* allExist(signsOfDefinition(wanted)))) {
      yield* stageDefinition(payloads, wanted, stageOf(missing.length))
      yield* install(stageOf(missing.length), READY)
    }
    return missing
  })
  const tidying = Effect.flatMap(Fs, (fs) =>
    Effect.andThen(Effect.ignore(fs.remove(stages)), fs.removeIfEmpty(origin.folder))
  )
  return payloads.locking(origin.folder, Effect.ensuring(fetching, tidying))
}
