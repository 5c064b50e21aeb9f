// The keys and values that a home keeps for its users' scripts.

import * as Effect from "effect/Effect"
import type { Home } from "./home.ts"
import { changeConfig, readConfig, readHomeRecord } from "./homeRecord.ts"

export const listConfig = (home: Home) =>
  Effect.map(readHomeRecord(home), ({ config }) =>
    Object.entries(config)
      .map((pair) => pair.join("="))
      .sort()
  )

/** `words` are keys, each followed by its value. */
export const setConfig = (home: Home, words: ReadonlyArray<string>) =>
  changeConfig(home, (pairs) => [...pairs, ...words.flatMap((key, i) => (i % 2 ? [] : [[key, words[i + 1] ?? ""]]))])

/** Changes nothing unless every key is there. */
export const deleteConfig = (home: Home, keys: ReadonlyArray<string>) =>
  Effect.andThen(
    readConfig(home, keys),
    changeConfig(home, (pairs) => pairs.filter(([key]) => !keys.includes(key)))
  )

export const clearConfig = (home: Home) =>
  Effect.andThen(
    readHomeRecord(home),
    changeConfig(home, () => [])
  )
