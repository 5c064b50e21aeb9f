import * as Effect from "effect/Effect"
import type { Definition } from "../../../domain/package/definition.ts"
import { type Found, Fs } from "../../../services/Fs.ts"
import type { QueryScope } from "../../site/python/answerQuery.ts"
import { type Loaded, readDefinitions } from "../../site/python/readDefinitions.ts"
import type { Services } from "../../site/site.ts"

/** How a search path gets at its families' folders and files. */
export interface Reader {
  /** Whether it runs no Python for an outline. */
  readonly glances?: boolean
  listFolders(
    members: ReadonlyArray<RepositoryPath>,
    options: { readonly diskOrder: boolean }
  ): Effect.Effect<ReadonlyArray<Found<ReadonlyArray<string>>>, never, Services>
  /** Where an `outline` is all that is needed, the whole may still come. A `family` is a combined file. */
  readDefinitions(
    scope: QueryScope,
    members: ReadonlyArray<RepositoryPath>,
    need: "outline" | "whole" | "family"
  ): Effect.Effect<ReadonlyArray<Loaded<Definition>>, never, Services>
}

const pathsOf = (members: ReadonlyArray<RepositoryPath>): Array<string> => members.map(({ path }) => path)

export const PLAIN_READER: Reader = {
  listFolders: (members, options) => Effect.flatMap(Fs, (fs) => fs.listFolders(pathsOf(members), options)),
  readDefinitions: (scope, members) => readDefinitions(scope, pathsOf(members))
}

/** A file or folder of a family, in the repository at `location`. */
export interface RepositoryPath {
  readonly location: string
  readonly family: string
  readonly path: string
}
