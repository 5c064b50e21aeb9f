import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import type { Definition } from "../../../domain/package/definition.ts"
import { PLAIN_READER, type Reader } from "../repository/reader.ts"
import { ITEM_BYTES, openShelf } from "./Memory.ts"
import type { Witness } from "./Witness.ts"

export type Stamps = Pick<Witness, "look" | "confirm">

interface Remembered {
  readonly stamp: number
  readonly definition: Definition
}

export const bytesOf = ({ text }: Definition): number => ITEM_BYTES + 2 * text.length

/** Takes a definition from the process's memory while its file has the same stamp. What Python made of one is not kept. */
export const rememberingReader = (settings: Settings, stamps: Stamps): Effect.Effect<Reader> =>
  Effect.map(openShelf<Remembered>(settings, "definition"), (shelf) => {
    if (!shelf || !settings.cache_package_files) return PLAIN_READER
    const readDefinitions: Reader["readDefinitions"] = (scope, members, need) =>
      Effect.gen(function* () {
        const current = yield* stamps.look(members.map(({ path }) => path))
        const known = members.map(({ path }, i) => {
          const remembered = shelf.get(path)
          return remembered?.stamp === current[i] ? remembered?.definition : undefined
        })
        const unknown = members.filter((_, i) => !known[i])
        const read = (unknown.length > 0 ? yield* PLAIN_READER.readDefinitions(scope, unknown, need) : []).values()
        return members.map(({ path }, i) => {
          if (known[i]) return known[i]
          const definition = read.next().value
          const isPlain = definition && !(definition instanceof InvalidFile) && !definition.nature
          if (isPlain && stamps.confirm(path, "something"))
            shelf.set(path, { stamp: current[i] as number, definition }, bytesOf(definition))
          return definition
        })
      })
    return { ...PLAIN_READER, readDefinitions }
  })
