// Versioned JSON files, which suit a home on a network file system.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { FORMAT } from "../../../domain/home/records.ts"
import { describeMismatch } from "../../../domain/schema/mismatch.ts"
import { decodeJson, type Schema } from "../../../domain/schema/schema.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { Fs, FsError } from "../../../services/Fs.ts"
import { replaceFile } from "../../support/files/replace.ts"

const damaged = (file: string, text: string, problem: string): InvalidFile =>
  Number(/"format": *(\d+)/.exec(text)?.[1]) > FORMAT
    ? new InvalidFile({ file, problem: "a later reeve wrote this", hint: "upgrade reeve" })
    : new InvalidFile({ file, problem: `this record is damaged: ${problem}`, hint: "restore it, or remove it" })

/** Undefined for a file that is not there. */
export const readStates = <A, I>(
  schema: Schema.Schema<A, I>,
  files: ReadonlyArray<string>
): Effect.Effect<Array<A | undefined>, FsError | InvalidFile, Fs> =>
  Effect.flatMap(Fs, (fs) =>
    Effect.flatMap(fs.readTexts(files), (texts) =>
      Either.all(
        texts.map((text, i): Either.Either<A | undefined, FsError | InvalidFile> => {
          if (typeof text !== "string") return text instanceof FsError ? Either.left(text) : Either.right(undefined)
          return Either.mapLeft(decodeJson(schema, text), (mismatch) =>
            damaged(files[i] ?? "", text, describeMismatch(mismatch))
          )
        })
      )
    )
  )

export const readState = <A, I>(
  schema: Schema.Schema<A, I>,
  file: string
): Effect.Effect<A | undefined, FsError | InvalidFile, Fs> => Effect.map(readStates(schema, [file]), ([state]) => state)

export const stateText = (state: object): string => `${JSON.stringify(state)}\n`

export const writeState = <A extends object>(file: string, state: A): Effect.Effect<void, FsError, Fs> =>
  Effect.flatMap(Fs, (fs) => Effect.andThen(fs.makeFolder(parentFolder(file)), replaceFile(file, stateText(state))))
