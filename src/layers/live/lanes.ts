// Runs many calls on Node's threads, a bounded number at a time.
import { groupBy } from "../../domain/collections/groupBy.ts"

/**
 * Keeps `lanes` pieces of work under way, until `next` has no more to start. It ends only when none is under way. The
 * work must not reject.
 */
export const inLanes = async (lanes: number, next: () => Promise<void> | undefined): Promise<void> => {
  const lane = async () => {
    for (let work = next(); work; work = next()) await work
  }
  await Promise.all(Array.from({ length: lanes }, lane))
}

const familyOf = (path: string): string => path.slice(0, path.lastIndexOf("/", path.lastIndexOf("/") - 1))

/**
 * Orders `indices` so that each family's paths are spread evenly among the rest. A kernel may look up only one new name
 * at a time in a folder, and a family's definitions, `FAMILY/VERSION/package.py`, are all reached through one.
 */
export const spreadOut = (paths: ReadonlyArray<string>, indices: ReadonlyArray<number>): Array<number> => {
  const families = groupBy(indices, (index) => familyOf(paths[index] as string))
  const places = new Float64Array(paths.length)
  for (const members of families.values())
    members.forEach((index, rank) => {
      places[index] = rank / members.length
    })
  return indices.toSorted((a, b) => (places[a] as number) - (places[b] as number))
}
