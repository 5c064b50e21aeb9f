// The key that signs a remote repository's root.
import * as Effect from "effect/Effect"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { baseName, joinPath, parentFolder, relativePath } from "../../../domain/text/path.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { packerFor } from "../../resolving/remote/connection.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, inputPath, readLimited, statIfAny } from "../../support/files/files.ts"

export interface SigningKey {
  readonly file: string
  readonly publicKey: string
  readonly sign: (text: string) => string
}

/** Writes a new private key, and gives the public one. */
export const writeNewKey = (path: string) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const file = yield* fromWorkingFolder(path)
    const packer = yield* packerFor(file)
    const key = packer.newKey()
    const writing = Effect.gen(function* () {
      const folder = yield* Effect.acquireRelease(
        fs.makePrivateFolder(joinPath(parentFolder(file), `.${baseName(file)}.`)),
        (made) => Effect.ignore(fs.remove(made))
      )
      const aside = joinPath(folder, "key")
      yield* fs.writeText(aside, key)
      yield* fs.setMode(aside, 0o600)
      // A rename replaces what is there. A link takes the name only if it is free.
      yield* fs.makeLinks([[file, relativePath(parentFolder(file), aside)]])
      yield* Effect.onError(fs.rename(aside, file), () => Effect.ignore(fs.remove(file)))
    })
    yield* Effect.mapError(Effect.uninterruptible(Effect.scoped(writing)), ({ code }) =>
      code === "EEXIST"
        ? new Refusal({
            code: "already-exists",
            problem: `${file} exists already, and a key is never overwritten`,
            hint: "name another file"
          })
        : new FsError({ action: "create", path: file, code })
    )
    return packer.publicKeyOf(key) as string
  })

export const readKey = ({ settings }: Site, path: string) =>
  Effect.gen(function* () {
    const file = yield* inputPath(path)
    const packer = yield* packerFor(file)
    const text = new TextDecoder().decode(yield* readLimited(file))
    const publicKey = packer.publicKeyOf(text)
    if (!publicKey)
      return yield* new InvalidFile({
        file,
        problem: "it is not a private Ed25519 key, as PEM with no passphrase",
        hint: "give the file that reeve remote keygen wrote"
      })
    const stat = yield* statIfAny(file)
    if (stat?.kind === "file" && stat.mode & 0o004)
      yield* warn(settings, `every user may read the key ${file}, and so sign packages with it`)
    return { file, publicKey, sign: (statement) => packer.sign(text, statement) } satisfies SigningKey
  })
