// Points binaries and pkg-config files at where their libraries now are.
import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { refuseIfInvalid } from "../../../domain/manifest/names.ts"
import { isLibraryName, parseRelocation } from "../../../domain/source/relocation.ts"
import { baseName, joinPath, liesIn, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type TreeEntry } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { readText } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"
import { linkedFiles, patchelf, setRunPath } from "../../support/programs/elf.ts"
import type { Home } from "../home/home.ts"
import { allInstalls, usableInstalls } from "../installRecords/installs.ts"

export interface Move {
  readonly spec: string
  /** Where the files are now, and where they will be used. */
  readonly folder: string
  readonly prefix: string
  readonly dryRun?: boolean
}

const librariesIn = (entries: ReadonlyArray<TreeEntry>, prefix: string): Array<string> =>
  entries.filter(({ path, kind }) => kind !== "folder" && isLibraryName(path)).map(({ path }) => joinPath(prefix, path))

/** The shared libraries of every install, those of the newest first. */
export const installedLibraries = (home: Home) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const installs = yield* usableInstalls(yield* allInstalls(home))
    return (yield* Effect.forEach(installs, ({ folder }) =>
      Effect.map(fs.walk(folder), (entries) => librariesIn(entries, folder))
    )).flat()
  })

/** Gives a line for each file that it changes. */
export const relocate = (home: Home, { spec, folder, prefix, dryRun }: Move) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { platform } = yield* Host
    const { included, excluded, platforms, pkgConfig } = yield* refuseIfInvalid(parseRelocation(spec))
    if (platforms.length > 0 && !platforms.includes(platform)) return []
    if (included.length > 0 && platform !== "linux") {
      return yield* new Refusal({
        code: "unsupported",
        problem: "binaries can be relocated only on Linux",
        hint: "add LINUX to the relocation"
      })
    }
    const entries = yield* fs.walk(folder)
    const files = entries.filter(({ kind }) => kind === "file")
    const changes: Array<string> = []
    for (const { path } of files.filter((file) => pkgConfig && /(?:^|\/)pkgconfig\/[^/]+\.pc$/.test(file.path))) {
      const text = yield* readText(joinPath(folder, path))
      if (!dryRun)
        yield* replaceFile(
          joinPath(folder, path),
          text.replace(/^prefix *=.*$/m, () => `prefix=${prefix}`)
        )
      changes.push(`${path}: prefix=${prefix}`)
    }
    const own = librariesIn(entries, prefix)
    const known = included.includes("AUTO") ? [...own, ...(yield* installedLibraries(home))] : own
    const isAllowed = (path: string) => !excluded.some((each) => liesIn(path, each === "SELF" ? prefix : each))
    for (const { path, mode } of included.length > 0 ? yield* linkedFiles(folder, entries) : []) {
      const needed = yield* patchelf(["--print-needed", joinPath(folder, path)])
      // A static program has no run path.
      if (needed.status !== 0) continue
      const holding = (libraries: ReadonlyArray<string>) =>
        needed.stdout
          .split("\n")
          .flatMap((name) => libraries.find((each) => baseName(each) === name && isAllowed(each)) ?? [])
          .map(parentFolder)
      const usual = ["lib", "lib64"]
        .filter((name) => entries.some((entry) => entry.path === name))
        .map((name) => joinPath(prefix, name))
      const folders = included.flatMap((each) => {
        if (each === "SELF") return [...usual, ...holding(own)]
        return each === "AUTO" ? holding(known) : [each]
      })
      const runPath = [...new Set(folders.filter(isAllowed))].join(":")
      if (runPath === "") continue
      if (!dryRun) yield* setRunPath(joinPath(folder, path), mode, runPath)
      changes.push(`${path}: ${runPath}`)
    }
    return changes
  })
