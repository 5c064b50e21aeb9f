import * as Either from "effect/Either"
import { quoted } from "../text/words.ts"

export interface Relocation {
  /** Folders for the run path, with `SELF` and `AUTO` still to be worked out. */
  readonly included: ReadonlyArray<string>
  readonly excluded: ReadonlyArray<string>
  readonly platforms: ReadonlyArray<string>
  readonly pkgConfig: boolean
}

const PLATFORMS: Readonly<Record<string, string>> = { LINUX: "linux", DARWIN: "osx" }

export const parseRelocation = (spec: string): Either.Either<Relocation, string> => {
  const included: Array<string> = []
  const excluded: Array<string> = []
  const platforms: Array<string> = []
  const parts = spec
    .split(/[,:]/)
    .map((part) => part.trim())
    .filter((part) => part !== "")
  for (const part of parts.filter((each) => each !== "PKGCONFIG")) {
    const [, negation, what = ""] = /^([!-]?)(.*)$/s.exec(part) ?? []
    if (Object.hasOwn(PLATFORMS, part)) platforms.push(PLATFORMS[part] as string)
    else if (/^(?:\/|\$ORIGIN\b|(?:SELF|AUTO|HOMEBREW)$)/.test(what))
      (negation ? excluded : included).push(what === "HOMEBREW" ? "/usr/local/lib" : what)
    else
      return Either.left(
        `in a relocation, ${quoted(part)} is not an absolute path, nor $ORIGIN, SELF, AUTO, HOMEBREW, LINUX, DARWIN or PKGCONFIG`
      )
  }
  const pkgConfig = parts.includes("PKGCONFIG")
  return included.length > 0 || pkgConfig
    ? Either.right({ included, excluded, platforms, pkgConfig })
    : Either.left(`the relocation ${quoted(spec)} names no folder`)
}

export const isLibraryName = (name: string): boolean => /\.(?:so(?:\.[\d.]+)?|dylib)$/.test(name)

/** A program or a shared library, as opposed to an object file or a core. */
export const isLinkedElf = (head: Uint8Array | undefined): boolean =>
  head !== undefined &&
  String.fromCharCode(...head.subarray(0, 4)) === "\x7fELF" &&
  [2, 3].includes(head[head[5] === 2 ? 17 : 16] ?? 0)
