// Packs installs as archives that other machines can install with no build.

import * as Effect from "effect/Effect"
import { Refusal } from "../../../domain/errors/errors.ts"
import { type Install, installedDependencies } from "../../../domain/home/installs.ts"
import { quoteLiteral } from "../../../domain/shell/quote.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { linesText } from "../../../domain/text/words.ts"
import { Archive, type ArchiveError } from "../../../services/Archive.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { print } from "../../../services/Output.ts"
import { say } from "../../site/messages.ts"
import { exists, namesIn, userPath } from "../../support/files/files.ts"
import { replaceFileWith } from "../../support/files/replace.ts"
import { type Home, type HomeServices, withTemporaryPath } from "../home/home.ts"
import { withHomeShared } from "../home/locks.ts"
import { withCallersModes } from "../home/sharing.ts"
import { allInstalls, usableInstalls } from "../installRecords/installs.ts"

export interface RepackageOptions {
  readonly folder: string
  /** Where that folder will be served. */
  readonly url: string | undefined
  readonly force: boolean
  readonly noDependencies: boolean
  /** Flags for each line. */
  readonly extras: ReadonlyArray<string>
}

/** These would have the archive built again. */
const BUILD_FILE =
  /^(?:vee-(?:build|install)\.sh|vee-(?:manifest|requirements)\.txt|(?:GNUm|[Mm])akefile|configure|CMakeLists\.txt|setup\.py|pyproject\.toml)$/

const pack = (home: Home, { folder }: Install, dependencies: ReadonlyArray<string>, file: string) =>
  withTemporaryPath(home, (stage) =>
    Effect.gen(function* () {
      const fs = yield* Fs
      const archive = yield* Archive
      yield* fs.copyTree(folder, stage, { hardLink: true })
      for (const name of yield* namesIn(stage)) if (BUILD_FILE.test(name)) yield* fs.remove(joinPath(stage, name))
      yield* fs.writeText(joinPath(stage, "vee-manifest.txt"), linesText(dependencies))
      yield* withCallersModes(replaceFileWith(file, (aside) => archive.pack(stage, aside)))
    })
  )

/** Prints a manifest line for each archive, dependencies first. */
export const repackage = (home: Home, names: ReadonlyArray<string>, options: RepackageOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { platform } = yield* Host
    const installs = yield* usableInstalls(yield* allInstalls(home))
    const folder = yield* userPath(options.folder)
    const lines = new Map<Install, string | undefined>()
    const lineFor = (install: Install): Effect.Effect<string | undefined, ArchiveError | FsError, HomeServices> =>
      Effect.gen(function* () {
        if (lines.has(install)) return lines.get(install)
        lines.set(install, undefined)
        const { name, version } = install.record
        const needed = yield* Effect.forEach(
          options.noDependencies ? [] : installedDependencies(install, installs),
          lineFor
        )
        const isNative = (yield* fs.walk(install.folder)).some(({ path }) =>
          /\.(?:so(?:\.[\d.]+)?|dylib|a|exe)$/.test(path)
        )
        const fileName = `${name}-${version}-${isNative ? platform.replace("osx", "darwin") : "any"}.tgz`
        const file = joinPath(folder, fileName)
        if (!options.force && (yield* exists(file))) yield* say(`${file} exists, and stays; --force replaces it`)
        else
          yield* pack(
            home,
            install,
            needed.filter((line) => line !== undefined),
            file
          )
        const url = options.url ? joinPath(options.url, encodeURIComponent(fileName)) : file
        const words = [
          url,
          `--name=${name}`,
          `--version=${version}`,
          `--checksum=sha256:${(yield* fs.digests([file], "sha256")).join("")}`
        ]
        const line = [...words.map(quoteLiteral), ...options.extras].join(" ")
        yield* print(`${line}\n`)
        return lines.set(install, line).get(install)
      })
    const chosen = yield* Effect.forEach(names, (name) => {
      const install = installs.find(({ record }) => record.name === name.toLowerCase() || record.url === name)
      return install
        ? Effect.succeed(install)
        : new Refusal({
            code: "package-not-found",
            problem: `${name} is not installed`,
            hint: "reeve list shows what is"
          })
    })
    yield* withCallersModes(fs.makeFolder(folder))
    yield* Effect.forEach(chosen, lineFor)
  }).pipe(withHomeShared(home))
