// A remote repository's root: a signed statement of which index is current.
import * as Either from "effect/Either"
import { describeMismatch } from "../schema/mismatch.ts"
import { decodeJson, Schema } from "../schema/schema.ts"
import { once } from "../text/memoize.ts"
import { type ObjectRef, objectRefFields, REMOTE_FORMAT } from "./layout.ts"

export interface Root {
  /** When it was published, in milliseconds since 1970, and always above that of the root before it. */
  readonly serial: number
  readonly index: ObjectRef
}

/** A root whose signature has yet to be checked. */
export interface SignedRoot extends Root {
  /** The public key. */
  readonly key: string
  readonly signature: string
}

export const isPublicKey = (text: string): boolean => /^ed25519:[\w-]{43}$/.test(text)

/** The text that is signed. */
export const statementOf = ({ serial, index }: Root): string =>
  `reeve remote root ${REMOTE_FORMAT}\n${serial}\n${index.hash}\n${index.size}\n`

export const writeRoot = ({ serial, index: { hash, size }, key, signature }: SignedRoot): string =>
  `${JSON.stringify({ format: REMOTE_FORMAT, serial, index: { hash, size }, key, signature })}\n`

const formatSchema = once(() => Schema.Struct({ format: Schema.Int }))

const rootSchema = once(() =>
  Schema.Struct({
    serial: Schema.Int.pipe(Schema.nonNegative()),
    index: Schema.Struct(objectRefFields()),
    key: Schema.String.pipe(Schema.filter(isPublicKey, { description: "an Ed25519 key" })),
    signature: Schema.String
  })
)

export interface RootFault {
  readonly problem: string
  readonly hint: string
}

/** The hint for a root that is sound, but of another format. */
export const UPGRADE = "upgrade reeve"

const NO_ROOT: RootFault = {
  problem: "its root.json is not the root of a remote repository",
  hint: "check the address, and that no proxy or login page answers in the server's place"
}

export const readRoot = (text: string): Either.Either<SignedRoot, RootFault> => {
  const format = Either.getOrUndefined(decodeJson(formatSchema(), text))?.format
  if (format === undefined) return Either.left(NO_ROOT)
  if (format !== REMOTE_FORMAT)
    return Either.left({
      problem: `its format is ${format}, and this reeve reads ${REMOTE_FORMAT}`,
      hint: UPGRADE
    })
  return Either.mapLeft(decodeJson(rootSchema(), text), (mismatch) => ({
    problem: `its root.json is damaged: ${describeMismatch(mismatch)}`,
    hint: "put back the newest file of its history folder"
  }))
}

/** Why a root must not be used, if it must not. */
export const whyUntrusted = (
  root: SignedRoot,
  trustedKeys: ReadonlyArray<string>,
  verify: (key: string, text: string, signature: string) => boolean
): RootFault | undefined => {
  if (!trustedKeys.includes(root.key))
    return {
      problem: `it is signed with the key ${root.key}, which is not in remote_trusted_keys`,
      hint: "ask its publisher for their public key, and add that to remote_trusted_keys; their packages run as you"
    }
  if (verify(root.key, statementOf(root), root.signature)) return undefined
  return {
    problem: "its root does not have a valid signature by any key of remote_trusted_keys",
    hint: "tell its publisher that root.json has been changed"
  }
}
