import * as Effect from "effect/Effect"
import { type Fs, FsError } from "../../services/Fs.ts"

type Service = Fs["Type"]

const BATCHES = ["readTexts", "listFolders", "listEntries", "checkedStats"] as const
const READS = ["readBytes", "digests", "walk", "space", "checkedLink", "checkedRealPath"] as const
const WRITES = [
  "writeText",
  "appendText",
  "setMode",
  "touch",
  "makeLinks",
  "copyFile",
  "copyTree",
  "rename",
  "makeFolder",
  "makePrivateFolder",
  "remove"
] as const

/** Makes calls fail by their number. */
export class Countdown {
  /** How many have failed since `failAt`. */
  fired = 0
  /** How many there have been since `failAt`. */
  calls = 0
  protected first = Infinity
  private last = Infinity

  /** Counts from now, and from 1. With `forGood`, every later call fails too, as if the process had been killed. */
  failAt(call: number, forGood = false): void {
    Object.assign(this, { fired: 0, calls: 0, first: call, last: forGood ? Infinity : call })
  }

  protected isDue(): boolean {
    const isDue = ++this.calls >= this.first && this.calls <= this.last
    if (isDue) this.fired++
    return isDue
  }
}

/** For the calls to a file system. */
export class Faults extends Countdown {
  /** Whether the calls that cannot report a failure, such as `statAll`, count too. They then find nothing. */
  includesSilent = false

  wrap(fs: Service): Service {
    const guarded =
      <Args extends Array<unknown>, A, E>(
        call: (...args: Args) => Effect.Effect<A, E>,
        fail: (...args: Args) => Effect.Effect<A, E>
      ) =>
      (...args: Args) =>
        Effect.suspend(() => (this.isDue() ? fail(...args) : call(...args)))
    const fault = (action: FsError["action"], subject: unknown) =>
      new FsError({ action, path: String([subject].flat(2)[0]), code: "EIO" })
    const failing = (action: FsError["action"]) => (subject: unknown) => Effect.fail(fault(action, subject))
    const wrapped = (names: ReadonlyArray<keyof Service>, fail: (subject: never) => Effect.Effect<unknown, FsError>) =>
      Object.fromEntries(
        names.map((name) => [name, guarded(fs[name] as (subject: never) => Effect.Effect<unknown, FsError>, fail)])
      )
    return {
      ...fs,
      ...wrapped(BATCHES, (paths: Array<string>) => Effect.succeed(paths.map((path) => fault("read", path)))),
      ...wrapped(READS, failing("read")),
      ...wrapped(WRITES, failing("write")),
      ...this.silent(fs),
      // A disk empties a file before it fails to fill it.
      writeText: guarded(fs.writeText, (path) =>
        Effect.andThen(
          this.calls === this.first ? Effect.ignore(fs.writeText(path, "")) : Effect.void,
          fault("write", path)
        )
      )
    }
  }

  private silent(fs: Service): Partial<Service> {
    const either = <A>(call: Effect.Effect<A>, nothing: A) =>
      Effect.suspend(() => (this.includesSilent && this.isDue() ? Effect.succeed(nothing) : call))
    const nothingFor = (paths: ReadonlyArray<string>) => paths.map(() => undefined)
    return {
      statAll: (paths) => either(fs.statAll(paths), nothingFor(paths)),
      readHeads: (paths, length) => either(fs.readHeads(paths, length), nothingFor(paths)),
      readLink: (path) => either(fs.readLink(path), undefined),
      realPath: (path) => either(fs.realPath(path), path),
      removeIfEmpty: (path) => either(fs.removeIfEmpty(path), false)
    }
  }
}
