// The environment repositories that a home knows, and its store of keys and values.

import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { ownValue } from "../../../domain/collections/records.ts"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { FORMAT, HomeRecord } from "../../../domain/home/records.ts"
import { Schema } from "../../../domain/schema/schema.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { replies } from "../../../domain/worker/protocol.ts"
import type { FsError } from "../../../services/Fs.ts"
import { askPython } from "../../site/python/callPython.ts"
import type { Services } from "../../site/site.ts"
import { exists } from "../../support/files/files.ts"
import type { Home } from "./home.ts"
import { withLock } from "./locks.ts"
import { joinGroupOf } from "./sharing.ts"
import { readState, writeState } from "./state.ts"

const fileOf = (home: Home): string => joinPath(home.root, "reeve-home.json")

/** Until reeve has a record of its own, a home that VEE made is known by VEE's database, which is never written. */
const readVeeIndex = (home: Home): Effect.Effect<HomeRecord, FsError | InvalidFile, Services> =>
  Effect.gen(function* () {
    const file = joinPath(home.root, "vee-index.sqlite")
    if (!(yield* exists(file))) return { format: FORMAT, repos: [], config: {} }
    const schema = Schema.Union(
      Schema.Struct({ fault: replies().fault }),
      Schema.Struct({ result: HomeRecord.omit("format") })
    )
    return {
      format: FORMAT,
      ...(yield* askPython({}, { op: "vee_index", source: { file } }, schema, { file, text: "" }))
    }
  })

export const readHomeRecord = (home: Home): Effect.Effect<HomeRecord, FsError | InvalidFile, Services> =>
  Effect.flatMap(readState(HomeRecord, fileOf(home)), (record) =>
    record ? Effect.succeed(record) : readVeeIndex(home)
  )

export const changeHomeRecord = <E, R>(home: Home, change: (record: HomeRecord) => Effect.Effect<HomeRecord, E, R>) =>
  readHomeRecord(home).pipe(
    Effect.flatMap(change),
    Effect.flatMap((record) => writeState(fileOf(home), record)),
    Effect.andThen(joinGroupOf(home.root, fileOf(home))),
    withLock(home, "the list of repositories")
  )

/** The values of `keys`, each of which must be there. */
export const readConfig = (home: Home, keys: ReadonlyArray<string>) =>
  Effect.flatMap(readHomeRecord(home), ({ config }) =>
    Effect.forEach(keys, (key) =>
      Either.fromNullable(
        ownValue(config, key),
        () => new Refusal({ code: "name-not-found", problem: `${key} is not set`, hint: "--list shows what is" })
      )
    )
  )

export const changeConfig = (home: Home, change: (pairs: Array<[string, string]>) => Array<ReadonlyArray<string>>) =>
  changeHomeRecord(home, (record) =>
    Effect.succeed({ ...record, config: Object.fromEntries(change(Object.entries(record.config))) })
  )
