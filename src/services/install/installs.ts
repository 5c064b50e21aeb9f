// Each install has a hidden record beside it: `installs/NAME/.VERSION.json`.
import * as Effect from "effect/Effect"
import { answersTo } from "../../domain/home/identity.ts"
import { InstallRecord } from "../../domain/home/records.ts"
import { hasFlag, InvalidSource, type Source } from "../../domain/manifest/source.ts"
import { shownOrigin } from "../../domain/source/origin.ts"
import { baseName, joinPath, parentFolder } from "../../domain/text/path.ts"
import { Fs } from "../Fs.ts"
import { entriesIn } from "../files/files.ts"
import { type Home, inHome, type Work } from "../home/home.ts"
import { readStates } from "../home/state.ts"

export interface Install {
  readonly folder: string
  readonly record: InstallRecord
}

const RECORD_NAME = /^\.(.+)\.json$/

/** A hidden name beside an install. */
export const besideInstall = (folder: string, suffix: "json" | "new" | "old"): string =>
  joinPath(parentFolder(folder), `.${baseName(folder)}.${suffix}`)

const withRecords = (parent: string, names: ReadonlyArray<string>): Work<Array<Install>> => {
  const folders = names.flatMap((name) => RECORD_NAME.exec(name)?.slice(1) ?? []).map((name) => joinPath(parent, name))
  return Effect.map(
    readStates(
      InstallRecord,
      folders.map((folder) => besideInstall(folder, "json"))
    ),
    (records) => records.flatMap((record, i) => (record ? [{ folder: folders[i] as string, record }] : []))
  )
}

/** Those that can be used, newest first. */
export const wholeOnes = (installs: ReadonlyArray<Install>): Work<Array<Install>> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.map(fs.statAll(installs.map(({ folder }) => folder)), (stats) =>
      installs
        .filter(({ record }, i) => stats[i] && record.state === "installed")
        .sort((a, b) => b.record.time - a.record.time)
    )
  )

/** The whole installs whose paths start with `start`, which ends inside the last name. */
export const installsStarting = (start: string): Work<Array<Install>> =>
  entriesIn(parentFolder(start)).pipe(
    Effect.map((entries) => entries.map(({ name }) => name).filter((name) => name.startsWith(`.${baseName(start)}`))),
    Effect.flatMap((names) => withRecords(parentFolder(start), names)),
    Effect.flatMap(wholeOnes)
  )

/** Whole or not. What VEE installed has no record, and is left out. */
export const allInstalls = (home: Home): Work<Array<Install>> => {
  const below = (parent: string): Work<Array<Install>> =>
    Effect.gen(function* () {
      const entries = yield* entriesIn(parent)
      const here = yield* withRecords(
        parent,
        entries.map(({ name }) => name)
      )
      const folders = entries
        .filter(({ name, kind }) => kind === "folder" && !name.startsWith("."))
        .map(({ name }) => joinPath(parent, name))
      const others = folders.filter((folder) => !here.some((install) => install.folder === folder))
      return [...here, ...(yield* Effect.forEach(others, below)).flat()]
    })
  return below(inHome(home, "installs"))
}

/** The newest install that answers to a source, with nothing fetched or built. */
export const findInstalled = (home: Home, source: Source): Work<Install | undefined> =>
  Effect.gen(function* () {
    const fits = ({ record }: Install) => answersTo(source, record)
    const start = inHome(home, "installs", source.flags["install-name"]?.at(-1) ?? `${source.name}/`)
    const usual = (yield* installsStarting(start)).find(fits)
    return usual || hasFlag(source, "install-name") ? usual : (yield* wholeOnes(yield* allInstalls(home))).find(fits)
  })

export const requireInstalled = (home: Home, source: Source): Work<Install> =>
  Effect.flatMap(findInstalled(home, source), (install) => {
    const problem = `${source.name} is not installed from ${shownOrigin(source.origin)}${source.pin ? ` at ${source.pin}` : ""}`
    return install
      ? Effect.succeed(install)
      : new InvalidSource({ place: source.place, problem, hint: "install it with reeve install" })
  })
