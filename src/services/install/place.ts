// Puts a build into `installs`. Builds know their final path, so it is the record that makes an install whole.
import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors.ts"
import { buildHash } from "../../domain/home/identity.ts"
import { InstallRecord } from "../../domain/home/records.ts"
import { shortHash } from "../../domain/text/hash.ts"
import { parentFolder } from "../../domain/text/path.ts"
import { Fs } from "../Fs.ts"
import { exists, removeUpTo } from "../files/files.ts"
import { type Home, inHome, type Work } from "../home/home.ts"
import { readState, writeState } from "../home/state.ts"
import { besideInstall, type Install } from "./installs.ts"
import type { Installer } from "./job.ts"

export const writeRecord = ({ folder, record }: Install): Work<void> =>
  writeState(besideInstall(folder, "json"), record)

export const removeInstall = (home: Home, folder: string): Work<void> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    for (const path of [besideInstall(folder, "new"), besideInstall(folder, "old"), folder]) yield* fs.remove(path)
    yield* removeUpTo(inHome(home, "installs"), besideInstall(folder, "json"))
  })

const bringBack = (target: string): Work<void> =>
  Effect.gen(function* () {
    const [fs, old] = [yield* Fs, besideInstall(target, "old")]
    if (yield* exists(old)) yield* Effect.andThen(fs.remove(target), fs.rename(old, target))
    yield* fs.remove(besideInstall(target, "new"))
  })

/** Undoes what a failed or killed run left, and gives the record of what remains. The caller holds the lock. */
export const repair = (home: Home, folder: string): Work<InstallRecord | undefined> =>
  Effect.gen(function* () {
    const record = yield* readState(InstallRecord, besideInstall(folder, "json"))
    if (record?.state === "building") return yield* Effect.as(removeInstall(home, folder), undefined)
    if (record?.state !== "replacing") return record
    const whole: InstallRecord = { ...record, state: "installed" }
    yield* Effect.andThen(bringBack(folder), writeRecord({ folder, record: whole }))
    return whole
  })

export interface Spot {
  readonly folder: string
  /** The whole install that is there now. */
  readonly present: InstallRecord | undefined
}

/** The first build gets the wanted name, and any other a suffix. `force` lets it replace one with the same inputs. */
export const findSpot = (
  home: Home,
  wanted: string,
  next: InstallRecord,
  python: Work<string>,
  force: boolean
): Work<Spot> =>
  Effect.gen(function* () {
    for (let above = parentFolder(wanted); above !== "."; above = parentFolder(above)) {
      if (!(yield* exists(besideInstall(inHome(home, "installs", above), "json")))) continue
      return yield* new Refusal({
        problem: `${wanted} would lie inside the install ${above}`,
        hint: "give one of them another --install-name"
      })
    }
    for (let attempt = 1; ; attempt++) {
      const suffix = attempt === 1 ? "" : `-${shortHash(buildHash(next))}${attempt > 2 ? `-${attempt}` : ""}`
      const folder = inHome(home, "installs", wanted + suffix)
      const present = yield* repair(home, folder)
      if (!(yield* exists(folder))) return { folder, present: undefined }
      if (!present || (present.python && present.python !== (yield* python))) continue
      if (buildHash(present) === buildHash(next) || (force && present.inputs === next.inputs))
        return { folder, present }
    }
  })

/** Makes `target` anew. What was there is aside, as `old`, for as short a time as the installer allows. */
export const runInstaller = (target: string, { isDirect, run }: Installer, isReplacing: boolean): Work<void> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const [stage, old] = [besideInstall(target, "new"), besideInstall(target, "old")]
    yield* Effect.all([fs.makeFolder(parentFolder(target)), fs.remove(stage)])
    if (!isDirect) yield* run(stage)
    if (isReplacing) yield* fs.rename(target, old)
    if (isDirect) return yield* run(target)
    yield* Effect.andThen(fs.remove(target), fs.rename(stage, target))
  }).pipe(Effect.onError(() => Effect.ignore(bringBack(target))))
