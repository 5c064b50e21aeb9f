// What `reeve remote` does to write a remote repository, for programs.
import * as Effect from "effect/Effect"
import type { StoreError } from "../services/Store.ts"
import { writeNewKey } from "../workflows/publishing/remote/keys.ts"
import { prune } from "../workflows/publishing/remote/prune.ts"
import { publish } from "../workflows/publishing/remote/publish.ts"
import type { Services } from "../workflows/site/site.ts"
import { type ReeveError, withSite } from "./resolution.ts"

/** Writes a new private key, and gives the public one. */
export const makeRemoteKey = (file: string): Effect.Effect<string, ReeveError, Services> => writeNewKey(file)

export interface PublishOptions {
  /** In place of `packages_path`. */
  readonly paths?: ReadonlyArray<string>
  /** Globs with or without a range. By default, every package. */
  readonly patterns?: ReadonlyArray<string>
  /** Removes the published versions that match, and that the source lacks. */
  readonly delete?: boolean
}

export interface PublishedChange {
  readonly name: string
  readonly version: string
  readonly outcome: "added" | "changed" | "hidden" | "shown" | "removed"
}

/** `destination` is a folder or `s3://BUCKET/PREFIX`. */
export const publishRemote = (
  destination: string,
  keyFile: string,
  { paths, patterns = [], delete: deletes = false }: PublishOptions = {}
): Effect.Effect<Array<PublishedChange>, ReeveError | StoreError, Services> =>
  withSite((site) =>
    Effect.map(publish(site, { destination, keyFile, paths, patterns, deletes }), ({ changes }) =>
      changes.map(({ name, line, outcome }) => ({ name, version: line.version, outcome }))
    )
  )

export interface PruneOptions {
  /** For how long a root stays recent after it was replaced. */
  readonly days?: number
  readonly dryRun?: boolean
}

/** Gives the paths, below the destination, of the files that went. */
export const pruneRemote = (
  destination: string,
  { days, dryRun = false }: PruneOptions = {}
): Effect.Effect<Array<string>, ReeveError | StoreError, Services> =>
  withSite((site) =>
    Effect.map(prune(site, { destination, days, dryRun }), ({ removed }) => removed.map(({ key }) => key))
  )
