// Puts a build into `installs`. Builds know their final path, so it is the record that makes an install whole.

import * as Effect from "effect/Effect"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { buildHash } from "../../../domain/home/identity.ts"
import type { Install } from "../../../domain/home/installs.ts"
import { InstallRecord } from "../../../domain/home/records.ts"
import { shortHash } from "../../../domain/text/hash.ts"
import { baseName, joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import type { ProcessError } from "../../../services/Process.ts"
import type { Services } from "../../site/site.ts"
import { exists, namesIn, removeUpTo, statsOf } from "../../support/files/files.ts"
import { changeFolder } from "../../support/files/folderChange.ts"
import { type Changeable, recoverFolder } from "../../support/files/journal.ts"
import type { Installer } from "../build/job.ts"
import { type Denials, skipIfDenied } from "../home/denials.ts"
import { freshName, type Home, inHome } from "../home/home.ts"
import { readState, stateText, writeState } from "../home/state.ts"
import type { targetPythonVersion } from "../home/targetPython.ts"
import { besideInstall } from "./installs.ts"

export const writeRecord = ({ folder, record }: Install) => writeState(besideInstall(folder, "json"), record)

/** The folder goes by a rename, so that a record never vouches for a part of one. */
export const removeInstall = (home: Home, folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const aside = joinPath(parentFolder(folder), `.${yield* freshName}.removed`)
    if ((yield* namesIn(parentFolder(folder))).includes(baseName(folder))) yield* fs.rename(folder, aside)
    for (const suffix of ["new", "old", "change", "json"] as const) yield* fs.remove(besideInstall(folder, suffix))
    yield* removeUpTo(inHome(home, "installs"), aside)
  })

const changeable = (folder: string): Changeable => ({ folder, journal: besideInstall(folder, "change") })

/** An earlier reeve moved an install aside while it replaced it. */
const bringBack = (folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const old = besideInstall(folder, "old")
    if (yield* exists(old)) yield* Effect.andThen(fs.remove(folder), fs.rename(old, folder))
    yield* fs.remove(besideInstall(folder, "new"))
  })

export const isUnfinished = ({ folder, record }: Install) =>
  record.state === "installed"
    ? Effect.map(statsOf([besideInstall(folder, "change"), besideInstall(folder, "old")]), (stats) =>
        stats.some(Boolean)
      )
    : Effect.succeed(true)

/** Undoes what a failed or killed run left, and gives the record of what remains. The caller holds the lock. */
export const repair = (
  home: Home,
  folder: string
): Effect.Effect<InstallRecord | undefined, FsError | InvalidFile, Fs> =>
  Effect.gen(function* () {
    const record = yield* readState(InstallRecord, besideInstall(folder, "json"))
    if (!record) return undefined
    if (record.state === "building") return yield* Effect.as(removeInstall(home, folder), undefined)
    yield* recoverFolder(changeable(folder))
    if (record.state === "installed") return yield* Effect.as((yield* Fs).remove(besideInstall(folder, "old")), record)
    const whole: InstallRecord = { ...record, state: "installed" }
    yield* Effect.andThen(bringBack(folder), writeRecord({ folder, record: whole }))
    return whole
  }).pipe(Effect.uninterruptible)

const MOST_CLOSED = 20

export interface Destination {
  readonly folder: string
  /** The whole install that is there now. */
  readonly present: InstallRecord | undefined
}

/** The first build gets the wanted name, and any other a suffix. `force` lets it replace one with the same inputs. */
export const findDestination = (
  home: Home,
  wanted: string,
  next: InstallRecord,
  python: typeof targetPythonVersion,
  force: boolean
): Effect.Effect<Destination, FsError | InvalidFile | ProcessError | Refusal, Services> =>
  Effect.gen(function* () {
    for (let above = parentFolder(wanted); above !== "."; above = parentFolder(above)) {
      if (!(yield* exists(besideInstall(inHome(home, "installs", above), "json")))) continue
      return yield* new Refusal({
        code: "would-lose-files",
        problem: `${wanted} would lie inside the install ${above}`,
        hint: "give one of them another --install-name"
      })
    }
    for (let attempt = 1; ; attempt++) {
      const suffix = attempt === 1 ? "" : `-${shortHash(buildHash(next))}${attempt > 2 ? `-${attempt}` : ""}`
      const folder = inHome(home, "installs", wanted + suffix)
      const closed: Denials = []
      const present = yield* skipIfDenied(closed, repair(home, folder))
      // That one is another user's.
      if (closed[0] && attempt > MOST_CLOSED) return yield* closed[0]
      if (closed[0]) continue
      if (!(yield* exists(folder))) return { folder, present: undefined }
      if (!present || (present.python && present.python !== (yield* python))) continue
      if (buildHash(present) === buildHash(next) || (force && present.inputs === next.inputs))
        return { folder, present }
    }
  })

/** Makes `target` anew, and then runs `finish`. The record, which is beside `install`, makes the change stand. */
export const placeInstall = <E, R>(
  install: Install,
  target: string,
  installer: Installer,
  finish: Effect.Effect<void, E, R>
) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    yield* fs.makeFolder(parentFolder(target))
    yield* changeFolder(changeable(target), (change) =>
      Effect.gen(function* () {
        if (installer.isDirect) {
          // An install step may rename or link a folder to that path.
          yield* Effect.andThen(change.clear(), fs.remove(target))
          yield* installer.run(target)
        } else yield* change.replace(installer.run)
        yield* finish
        yield* change.commitWith(besideInstall(install.folder, "json"), stateText(install.record))
      })
    )
  })
