// Keeps the folder of payloads within its bound, and removes what killed fetches left.
import * as Effect from "effect/Effect"
import type { Settings } from "../../../domain/config/table.ts"
import { idOf, inOrderOfEviction, READY, STAGE, sizeInMarker } from "../../../domain/remote/fetched.ts"
import { describeSize } from "../../../domain/text/amounts.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { warn } from "../../site/messages.ts"
import type { Services } from "../../site/site.ts"
import { namesIn, namesInAny, removeUpTo } from "../../support/files/files.ts"
import { idsOfRunningPrograms, sweepLeases } from "./leases.ts"
import type { PayloadsFolder } from "./PayloadsFolder.ts"

/** The folders of the packages that are in some families' folders, with their entries. */
export const packagesIn = (families: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const folders = (yield* namesInAny(families)).flatMap((ids, i) =>
      ids.filter((id) => /^[\da-f]{16}$/.test(id)).map((id) => joinPath(families[i] as string, id))
    )
    return (yield* namesInAny(folders)).map((names, i) => ({ folder: folders[i] as string, names }))
  })

/** Another process that holds the lock is at work there, so the package is left alone. */
const unlessBusy = <E, R>(payloads: PayloadsFolder, folder: string, work: Effect.Effect<boolean, E, R>) =>
  Effect.catchIf(
    payloads.locking(folder, work, 0),
    (error) => (error as { readonly code?: string }).code === "busy",
    () => Effect.succeed(false)
  )

/**
 * A launch writes its lease before it looks for the marker. So once that has gone, a package with no lease has no
 * user, and whoever comes next waits for the lock.
 */
const removeIfUnused = (payloads: PayloadsFolder, folder: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const names = yield* namesIn(folder)
    const [ready, aside] = [joinPath(folder, READY), joinPath(folder, `${READY}-aside`)]
    const putBack = names.includes(READY) ? Effect.ignore(fs.rename(aside, ready)) : Effect.void
    if (names.includes(READY)) yield* fs.rename(ready, aside)
    if ((yield* Effect.onError(sweepLeases(payloads), () => putBack)).has(idOf(folder)))
      return yield* Effect.as(putBack, false)
    for (const name of names) if (sizeInMarker(name) !== undefined) yield* fs.remove(joinPath(folder, name))
    return yield* Effect.as(removeUpTo(payloads.top, folder), true)
  })

const hasNothingWhole = (names: ReadonlyArray<string>): boolean =>
  !names.some((name) => name === READY || sizeInMarker(name) !== undefined)

const removeLeftovers = (payloads: PayloadsFolder, folder: string) =>
  Effect.gen(function* () {
    const isAllLeftOver = hasNothingWhole(yield* namesIn(folder))
    return yield* Effect.as(removeUpTo(payloads.top, isAllLeftOver ? folder : joinPath(folder, STAGE)), true)
  })

/** Trouble here is a warning, since what was asked for has been fetched. */
export const tidyPayloads = (settings: Settings, payloads: PayloadsFolder): Effect.Effect<void, never, Services> => {
  const warnOf = ({ message }: { readonly message: string }) =>
    Effect.as(warn(settings, `old payloads are not removed: ${message}`), false)
  return Effect.gen(function* () {
    const fs = yield* Fs
    const most = settings.remote_payloads_max_bytes
    const families = (yield* namesIn(payloads.top)).filter((name) => !name.startsWith("."))
    const all = yield* packagesIn(families.map((name) => joinPath(payloads.top, name)))
    for (const { folder } of all.filter(({ names }) => names.includes(STAGE) || hasNothingWhole(names)))
      yield* Effect.catchAll(unlessBusy(payloads, folder, removeLeftovers(payloads, folder)), warnOf)

    const sizes = all.map(({ names }) => names.reduce((sum, name) => sum + (sizeInMarker(name) ?? 0), 0))
    let total = sizes.reduce((sum, size) => sum + size, 0)
    if (most <= 0 || total <= most) return
    const inUse = new Set([...(yield* sweepLeases(payloads)), ...(yield* idsOfRunningPrograms)])
    const markers = yield* fs.statAll(all.map(({ folder }) => joinPath(folder, READY)))
    const stored = all.map(({ folder }, i) => ({ folder, size: sizes[i] ?? 0, lastUse: markers[i]?.modified ?? 0 }))
    for (const { folder, size } of inOrderOfEviction(stored, inUse)) {
      if (yield* Effect.catchAll(unlessBusy(payloads, folder, removeIfUnused(payloads, folder)), warnOf)) total -= size
      if (total <= most) return
    }
    const bound = `remote_payloads_max_bytes allows ${describeSize(most)}`
    yield* warn(settings, `the payloads that are in use take ${describeSize(total)}, although ${bound}`)
  }).pipe(Effect.catchAll(warnOf), Effect.asVoid)
}
