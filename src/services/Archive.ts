import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type { FsError } from "./Fs.ts"

export class ArchiveError extends Data.TaggedError("ArchiveError")<{
  readonly file: string
  readonly problem: string
}> {
  readonly code = "archive-failed"
  override get message(): string {
    return `cannot unpack ${this.file}: ${this.problem}`
  }
  get hint(): string {
    if (this.problem.includes("REEVE_MAX_UNPACKED_BYTES"))
      return "set that variable to a number of bytes that is enough"
    if (this.problem.includes("not on PATH")) return "install that program"
    if (this.problem.startsWith("its entry"))
      return "pack it again, or unpack it yourself and give the folder as the source"
    return "a source must be a folder, or a whole tar, gz, bz2, xz or zip archive whose entries stay inside it"
  }
}

export class Archive extends Context.Tag("reeve/Archive")<
  Archive,
  {
    /** Goes by what the file holds, not by its name. `into` must be an empty folder. A failure may leave a part. */
    readonly unpack: (file: string, into: string) => Effect.Effect<void, ArchiveError | FsError>
    /** Writes what `folder` holds as a gzipped tar. */
    readonly pack: (folder: string, file: string) => Effect.Effect<void, FsError>
  }
>() {}
