import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import type { InvalidFile } from "../../domain/errors.ts"
import { decodeText } from "../../domain/text/decode.ts"
import { absolutePath, baseName, joinPath, parentFolder, splitPathList } from "../../domain/text/path.ts"
import { Fs, FsError } from "../Fs.ts"
import { Host } from "../Host.ts"

/** Makes a path that the user typed absolute. */
export const fromWorkingFolder = (path: string): Effect.Effect<string, never, Host> =>
  Effect.map(Host, (host) => absolutePath(host.workingFolder, path))

export const readText = (path: string): Effect.Effect<string, FsError | InvalidFile, Fs> =>
  Effect.flatMap(Fs, (fs) => Effect.flatMap(fs.readBytes(path), (bytes) => decodeText(path, bytes)))

/** For a file that only helps: any trouble counts as its absence. */
export const readTextIfAny = (path: string): Effect.Effect<string | undefined, never, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.map(fs.readTexts([path]), ([text]) => (typeof text === "string" ? text : undefined))
  )

/**
 * Has `write` make the file aside and then renames it, so readers see the old contents or the new, never a part.
 * Links are followed, and a device or a pipe is written to.
 */
export const replaceFileWith = <E, R>(
  path: string,
  write: (path: string) => Effect.Effect<void, E, R>
): Effect.Effect<void, E | FsError, R | Fs> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const [existing] = yield* fs.statAll([path])
    if (existing && existing.kind !== "file") return yield* write(path)
    const target = yield* fs.realPath(path)
    const aside = joinPath(parentFolder(target), `.${baseName(target)}.${yield* Random.nextIntBetween(0, 2 ** 30)}`)
    yield* write(aside).pipe(
      Effect.andThen(fs.rename(aside, target)),
      Effect.onError(() => Effect.ignore(fs.remove(aside))),
      Effect.mapError((error) =>
        error instanceof FsError ? new FsError({ action: "write", path, code: error.code }) : error
      )
    )
  })

export const replaceFile = (
  path: string,
  text: string,
  options?: { readonly executable: boolean }
): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) => replaceFileWith(path, (aside) => fs.writeText(aside, text, options)))

/** The first executable file called `name` on the caller's PATH, or in `alsoIn`. */
export const findProgram = (
  name: string,
  alsoIn: ReadonlyArray<string> = []
): Effect.Effect<string | undefined, never, Fs | Host> =>
  Effect.gen(function* () {
    const { environment, workingFolder } = yield* Host
    const folders = name.includes("/") ? [""] : [...splitPathList(environment.PATH ?? ""), ...alsoIn]
    const paths = folders.map((folder) => absolutePath(workingFolder, folder ? joinPath(folder, name) : name))
    const stats = yield* (yield* Fs).statAll(paths)
    return paths.find((_, i) => stats[i]?.kind === "file" && stats[i].executable)
  })
