// Each install has a hidden record beside it: `installs/NAME/.VERSION.json`.

import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { answersTo } from "../../../domain/home/identity.ts"
import type { Install } from "../../../domain/home/installs.ts"
import { InstallRecord } from "../../../domain/home/records.ts"
import { hasFlag, InvalidSource, type ManifestSource } from "../../../domain/manifest/source.ts"
import { shownOrigin } from "../../../domain/source/origin.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import type { Fs, FsError } from "../../../services/Fs.ts"
import { entriesIn, exists } from "../../support/files/files.ts"
import { type Denials, reportDenials, skipIfDenied } from "../home/denials.ts"
import { FRESH_NAME, type Home, inHome } from "../home/home.ts"
import { readState } from "../home/state.ts"

const RECORD_NAME = /^\.(.+)\.json$/

const REMOVED_NAME = new RegExp(String.raw`^\.${FRESH_NAME}\.removed$`)

/** A hidden name beside an install. Only an earlier reeve made `new` and `old`. */
export const besideInstall = (folder: string, suffix: "json" | "change" | "new" | "old"): string =>
  joinPath(parentFolder(folder), `.${baseName(folder)}.${suffix}`)

const withRecords = (parent: string, names: ReadonlyArray<string>, denials: Denials) =>
  Effect.gen(function* () {
    const installs: Array<Install> = []
    for (const name of names.flatMap((each) => RECORD_NAME.exec(each)?.slice(1) ?? [])) {
      const folder = joinPath(parent, name)
      const record = yield* skipIfDenied(denials, readState(InstallRecord, besideInstall(folder, "json")))
      if (record) installs.push({ folder, record })
    }
    return installs
  })

/** Those that can be used, newest first. */
export const usableInstalls = (installs: ReadonlyArray<Install>) =>
  Effect.map(
    Effect.filter(installs, ({ folder, record }) =>
      record.state === "installed" ? Effect.map(skipIfDenied([], exists(folder)), Boolean) : Effect.succeed(false)
    ),
    (whole) => whole.sort((a, b) => b.record.time - a.record.time)
  )

/** The whole installs whose paths start with `start`, which ends inside the last name. */
export const installsStarting = (start: string) =>
  entriesIn(parentFolder(start)).pipe(
    Effect.map((entries) => entries.map(({ name }) => name).filter((name) => name.startsWith(`.${baseName(start)}`))),
    Effect.flatMap((names) => withRecords(parentFolder(start), names, [])),
    Effect.flatMap(usableInstalls)
  )

export interface Survey {
  /** Whole or not. What VEE installed has no record, and is left out. */
  readonly installs: Array<Install>
  /** What a removal that was cut short left. */
  readonly litter: Array<string>
  readonly denials: Denials
}

/** Deep in one of VEE's installs, a hidden JSON file is the package's own. A record has its install beside it. */
const hasNeighbour = (name: string, names: ReadonlyArray<string>): boolean => {
  const install = RECORD_NAME.exec(name)?.[1]
  return (
    install !== undefined && [install, `.${install}.old`, `.${install}.change`].some((each) => names.includes(each))
  )
}

export const surveyInstalls = (home: Home): Effect.Effect<Survey, FsError | InvalidFile, Fs> =>
  Effect.gen(function* () {
    const survey: Survey = { installs: [], litter: [], denials: [] }
    const visit = (parent: string, depth: number): Effect.Effect<void, FsError | InvalidFile, Fs> =>
      Effect.gen(function* () {
        const entries = (yield* skipIfDenied(survey.denials, entriesIn(parent))) ?? []
        const names = entries.map(({ name }) => name)
        const records = depth < 2 ? names : names.filter((name) => hasNeighbour(name, names))
        survey.installs.push(...(yield* withRecords(parent, records, survey.denials)))
        survey.litter.push(...names.filter((name) => REMOVED_NAME.test(name)).map((name) => joinPath(parent, name)))
        for (const { name, kind } of entries) {
          if (kind === "folder" && !name.startsWith(".") && !names.includes(`.${name}.json`))
            yield* visit(joinPath(parent, name), depth + 1)
        }
      })
    yield* visit(inHome(home, "installs"), 0)
    return survey
  })

/** Says which could not be read. */
export const allInstalls = (home: Home) =>
  Effect.flatMap(surveyInstalls(home), ({ installs, denials }) =>
    Effect.as(reportDenials(denials, "it is left out"), installs)
  )

/** The newest install that answers to a source, with nothing fetched or built. */
export const findInstalled = (home: Home, source: ManifestSource) =>
  Effect.gen(function* () {
    const fits = ({ record }: Install) => answersTo(source, record)
    const start = inHome(home, "installs", source.flags["install-name"]?.at(-1) ?? `${source.name}/`)
    const usual = (yield* installsStarting(start)).find(fits)
    return usual || hasFlag(source, "install-name")
      ? usual
      : (yield* usableInstalls(yield* allInstalls(home))).find(fits)
  })

export const requireInstalled = (home: Home, source: ManifestSource) =>
  Effect.flatMap(findInstalled(home, source), (install) => {
    const problem = `${source.name} is not installed from ${shownOrigin(source.origin)}${source.pin ? ` at ${source.pin}` : ""}`
    return install
      ? Effect.succeed(install)
      : new InvalidSource({ place: source.place, problem, hint: "install it with reeve install" })
  })
