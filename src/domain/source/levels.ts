// An archive often wraps its files in a folder or two, so a package's own files are sought at several levels.
import { joinPath } from "../text/path.ts"

export interface Level {
  readonly folder: string
  readonly names: ReadonlyArray<string>
}

export const findMarker = (levels: ReadonlyArray<Level>, isMarker: string | RegExp): string | undefined =>
  levels
    .flatMap(({ folder, names }) =>
      names
        .filter((name) => (typeof isMarker === "string" ? name === isMarker : isMarker.test(name)))
        .map((name) => joinPath(folder, name))
    )
    .at(0)
