// A developer's checkouts. Each has a record beside it, `.NAME.vee-dev.json`, with the variables that `exec --dev` sets.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { CheckoutRecord } from "../../../domain/home/records.ts"
import { joinPath, parentFolder, splitPathList } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { caution } from "../../site/messages.ts"
import { entriesIn, userPath } from "../../support/files/files.ts"
import { type Home, inHome } from "./home.ts"
import { withModesOf } from "./sharing.ts"
import { readState, readStates, writeState } from "./state.ts"

export const checkoutsFolder = (home: Home) =>
  Effect.flatMap(Host, ({ environment }) => userPath(environment.VEE_DEV || inHome(home, "dev")))

const searchedFolders = (home: Home) =>
  Effect.flatMap(Host, ({ environment: { VEE_DEV_PATH } }) =>
    VEE_DEV_PATH
      ? Effect.forEach(splitPathList(VEE_DEV_PATH), (folder) => userPath(folder))
      : Effect.all([checkoutsFolder(home)])
  )

const recordFile = (name: string, path: string): string => joinPath(parentFolder(path), `.${name}.vee-dev.json`)

export const listCheckouts = (home: Home) =>
  Effect.gen(function* () {
    const files: Array<string> = []
    for (const folder of new Set(yield* searchedFolders(home))) {
      files.push(
        ...(yield* entriesIn(folder))
          .filter(({ name }) => /^\..+\.vee-dev\.json$/.test(name))
          .map(({ name }) => joinPath(folder, name))
      )
    }
    return (yield* readStates(CheckoutRecord, files)).filter((record) => record !== undefined)
  })

export const findCheckout = (home: Home, name: string) =>
  Effect.flatMap(listCheckouts(home), (checkouts) => {
    const found = checkouts.find((each) => each.name.toLowerCase() === name.toLowerCase())
    return found
      ? Effect.succeed(found)
      : new Refusal({
          code: "name-not-found",
          problem: `there is no checkout ${name}`,
          hint: "reeve develop list shows those there are"
        })
  })

/** Variables that the record has, and `environ` has not, stay unless `afresh`. */
export const recordCheckout = (home: Home, { name, path, environ }: CheckoutRecord, afresh = false) =>
  Effect.gen(function* () {
    const earlier = afresh ? undefined : yield* readState(CheckoutRecord, recordFile(name, path))
    const record = { id: null, name, path, environ: { ...earlier?.environ, ...environ } }
    yield* withModesOf(parentFolder(path))(writeState(recordFile(name, path), record))
    if (!(yield* searchedFolders(home)).includes(parentFolder(path))) {
      yield* caution(`exec --dev will not see ${name} until ${parentFolder(path)} is on VEE_DEV_PATH`)
    }
  })

/** The checkout itself stays. */
export const forgetCheckout = ({ name, path }: CheckoutRecord) =>
  Effect.flatMap(Fs, (fs) => fs.remove(recordFile(name, path)))
