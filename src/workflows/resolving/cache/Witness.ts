// The evidence that a cached resolve is still the answer.
//
// Every path is stamped before it is read, absent ones too, so a change during the read shows as a stale stamp and
// never as a fresh one. A resolve is cached only if no stamp is in doubt, and used only while every stamp is the same.
import * as Effect from "effect/Effect"
import { type Found, Fs, FsError, type Stat } from "../../../services/Fs.ts"

// A file that changes twice within one tick of its file system's clock keeps its dates. This allows for skew too.
export const TICK_MILLISECONDS = 2000

const ABSENT = 0
const UNREACHABLE = -1

/** The change time alone would do on most file systems. The rest is folded in, within the 53 bits of a number. */
export const stampOf = (stat: Found<Stat>): number => {
  if (!stat) return ABSENT
  if (stat instanceof FsError) return UNREACHABLE
  const microseconds = Math.round(stat.changed * 1000) + 3 * (Math.round(stat.modified * 1000) % 2 ** 40)
  return microseconds + 1_000_003 * (stat.size % 2 ** 24) + 998_244_353 * (stat.inode % 2 ** 20)
}

/** Tells a path that cannot be reached from one that is absent, if the layer can. */
export const statsToStamp = (paths: ReadonlyArray<string>): Effect.Effect<ReadonlyArray<Found<Stat>>, never, Fs> =>
  Effect.flatMap(Fs, (fs) => fs.checkedStats?.(paths) ?? fs.statAll(paths))

/** The state of each file and folder that a resolve consults, taken before it is read. */
export class Witness {
  readonly stamps = new Map<string, number>()
  /** Why the resolve must not be kept, if there is a reason. */
  doubt: string | undefined
  private readonly unsettled = new Set<string>()

  constructor(private readonly now: number) {}

  look(paths: ReadonlyArray<string>): Effect.Effect<Array<number>, never, Fs> {
    const unseen = paths.filter((path) => !this.stamps.has(path))
    return Effect.map(statsToStamp(unseen), (stats) => {
      unseen.forEach((path, i) => {
        const stat = stats[i]
        this.stamps.set(path, stampOf(stat))
        if (stat && !(stat instanceof FsError) && stat.changed > this.now - TICK_MILLISECONDS) this.unsettled.add(path)
      })
      return paths.map((path) => this.stamps.get(path) as number)
    })
  }

  /** Notes what reading a path gave. True if that may be kept under the path's stamp. */
  confirm(path: string, found: "something" | "nothing" | "an error"): boolean {
    const stamp = this.stamps.get(path)
    const isUnseen = stamp === ABSENT || stamp === UNREACHABLE
    const isInFlux = this.unsettled.has(path) || (isUnseen && found === "something")
    if (found === "an error") this.doubt ??= `${path} cannot be read`
    else if (isInFlux) this.doubt ??= `${path} has just changed`
    return found === "something" && !isInFlux
  }
}
