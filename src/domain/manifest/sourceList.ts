import type { Request } from "./request.ts"
import type { ManifestSource } from "./source.ts"

export interface Recipe {
  readonly file: string
  readonly text: string
  readonly url?: string | undefined
  readonly version?: string | undefined
  readonly steps: ReadonlyArray<string>
  /** Takes a step's name after it. */
  readonly runner: ReadonlyArray<string>
}

export interface LoadedManifest {
  readonly sources: Array<ManifestSource>
  readonly requests: Array<Request>
  readonly headers: Map<string, string>
  /** What came of each condition that was tested. */
  readonly conditions: Record<string, boolean>
}

/** A source whose local path is absolute, with its surroundings. */
export interface LocatedSource extends ManifestSource {
  /** What `repo:` stands for. */
  readonly repoFolder?: string | undefined
  readonly recipe?: Recipe | undefined
  /** Its place among the variants of its line. */
  readonly variantIndex?: number
  /** `locked` takes its pin or checksum from a lock file. `fresh` asks the origin, whatever is installed or downloaded. */
  readonly standing?: "locked" | "fresh"
}

/** One manifest of a list, as it applies on this machine. */
export interface AppliedManifest extends Omit<LoadedManifest, "sources"> {
  readonly file: string
  readonly sources: ReadonlyArray<LocatedSource>
}

export interface SourceList {
  /** Each source's variants. */
  readonly choices: ReadonlyArray<ReadonlyArray<LocatedSource>>
  /** The first of those that meet each other's demands. */
  readonly sources: ReadonlyArray<LocatedSource>
  readonly requests: ReadonlyArray<Request>
  readonly manifests: ReadonlyArray<AppliedManifest>
}
