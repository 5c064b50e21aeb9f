// Keeps a home as open as its own folder is, whoever writes to it.
import * as Effect from "effect/Effect"
import { installedMode, isShared, SETGID, umaskIn } from "../../../domain/home/modes.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs, FsError, type Stat } from "../../../services/Fs.ts"
import { copyFile, statOf, statsOf } from "../../support/files/files.ts"
import { asideOf, setModeOfNew } from "../../support/files/replace.ts"

const withUmask =
  (change: (own: number) => number) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E, R | Fs> =>
    Effect.flatMap(Fs, ({ holdUmask }) => (holdUmask ? Effect.scoped(Effect.andThen(holdUmask(change), work)) : work))

/** For what is written outside the home in the midst of work in it. */
export const withCallersModes = withUmask((own) => own)

/** What the work makes, and the programs that it runs, follow the mode of `folder`. */
export const withModesOf =
  (folder: string) =>
  <A, E, R>(work: Effect.Effect<A, E, R>): Effect.Effect<A, E | FsError, R | Fs> =>
    Effect.flatMap(statOf(folder), (stat) => withUmask((own) => (stat ? umaskIn(stat.mode, own) : own))(work))

/** Whether a failure is that of meeting what is another user's. */
export const isDenied = (error: unknown): error is FsError =>
  error instanceof FsError && (error.code === "EACCES" || error.code === "EPERM")

const setGroup = (path: string, { group }: Stat): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, ({ setOwner }) =>
    setOwner && group !== undefined
      ? // The user may not be in the group, and a share may have no owners.
        Effect.catchIf(
          setOwner(path, -1, group),
          ({ code }) => ["EPERM", "EINVAL", "ENOTSUP", "EOPNOTSUPP"].includes(code),
          () => Effect.void
        )
      : Effect.void
  )

/** For something new in a home's own folder, which may lack the setgid bit that would have passed its group on. */
export const joinGroupOf = (root: string, path: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const [home, made] = yield* statsOf([root, path])
    if (!home || !made || home.mode & SETGID || !(home.mode & 0o040)) return
    if (made.group !== home.group) yield* setGroup(path, home)
    if (made.kind === "folder" && (isShared(home.mode) || made.group !== home.group))
      yield* setModeOfNew(path, made.mode | SETGID)
  })

/** Replaces a file by a copy of itself, which no other name leads to. */
const separate = (path: string): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const aside = yield* asideOf(path)
    yield* copyFile(path, aside)
    yield* (yield* Fs).rename(aside, path)
  })

/**
 * Gives a tree the modes and the group of the home at `root`, since copies, archives and installers bring their own.
 * With `files` as "linked" they may be hard links to a source, which must not change with them.
 */
export const conform = (
  root: string,
  top: string,
  files: "own" | "linked" | "untouched"
): Effect.Effect<void, FsError, Fs> =>
  Effect.gen(function* () {
    const home = yield* statOf(root)
    if (!home || (files === "untouched" && !isShared(home.mode))) return
    const paths = (yield* (yield* Fs).walk(top))
      .filter(({ kind }) => kind === "folder" || (kind === "file" && files !== "untouched"))
      .map(({ path }) => joinPath(top, path))
    const all = isShared(home.mode) ? [top, ...paths] : paths
    for (const [i, stat] of (yield* statsOf(all)).entries()) {
      if (!stat) continue
      const path = all[i] as string
      const mode = installedMode(home.mode, stat.mode, stat.kind === "folder")
      const lacksGroup = isShared(home.mode) && stat.group !== home.group
      if (mode === stat.mode && !lacksGroup) continue
      if (files === "linked" && stat.kind === "file") yield* separate(path)
      if (lacksGroup) yield* setGroup(path, home)
      yield* setModeOfNew(path, mode)
    }
  })
