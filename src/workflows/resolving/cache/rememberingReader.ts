import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Definition } from "../../../domain/package/definition.ts"
import { ITEM_BYTES, openShelf, type Shelf } from "../memory/Memory.ts"
import { PLAIN_READER, type Reader } from "../repository/reader.ts"
import { stampOf, statsToStamp, type Witness } from "./Witness.ts"

export type Stamps = Pick<Witness, "look" | "confirm">

interface Remembered {
  readonly stamp: number
  readonly definition: Definition
}

const openDefinitions = (settings: Settings): Effect.Effect<Shelf<Remembered> | undefined> =>
  settings.cache_package_files ? openShelf(settings, "definition") : Effect.succeed(undefined)

/** What Python made of a file may be another next time, so it is not kept. */
const remember = (
  shelf: Shelf<Remembered>,
  stamps: Stamps,
  definition: Definition,
  stamp: number | undefined
): void => {
  const { file, text, nature } = definition
  if (stamp !== undefined && !nature && stamps.confirm(file, "something"))
    shelf.set(file, { stamp, definition }, ITEM_BYTES + 2 * text.length)
}

const recall = (shelf: Shelf<Remembered>, file: string, stamp: number | undefined): Definition | undefined => {
  const remembered = shelf.get(file)
  return remembered?.stamp === stamp ? remembered?.definition : undefined
}

/** Keeps definitions that `witness` has seen being read. */
export const rememberDefinitions = (
  settings: Settings,
  witness: Witness,
  definitions: ReadonlyArray<Definition>
): Effect.Effect<void> =>
  Effect.map(openDefinitions(settings), (shelf) => {
    if (shelf) for (const each of definitions) remember(shelf, witness, each, witness.stamps.get(each.file))
  })

/** For each file, the definition in memory if the file is as it was. It reads none. */
export const recallDefinitions = (settings: Settings, files: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const shelf = yield* openDefinitions(settings)
    const stats = shelf ? yield* statsToStamp(files) : []
    return files.map((file, i) => shelf && recall(shelf, file, stampOf(stats[i])))
  })

/** Takes a definition from the process's memory while its file has the same stamp. */
export const rememberingReader = (settings: Settings, stamps: Stamps): Effect.Effect<Reader> =>
  Effect.map(openDefinitions(settings), (shelf) => {
    if (!shelf) return PLAIN_READER
    const readDefinitions: Reader["readDefinitions"] = (scope, members, need) =>
      Effect.gen(function* () {
        const current = yield* stamps.look(members.map(({ path }) => path))
        const known = members.map(({ path }, i) => recall(shelf, path, current[i]))
        const unknown = members.filter((_, i) => !known[i])
        const read = (unknown.length > 0 ? yield* PLAIN_READER.readDefinitions(scope, unknown, need) : []).values()
        return known.map((remembered, i) => {
          if (remembered) return remembered
          const definition = read.next().value
          if (definition && !(definition instanceof InvalidFile)) remember(shelf, stamps, definition, current[i])
          return definition
        })
      })
    return { ...PLAIN_READER, readDefinitions }
  })
