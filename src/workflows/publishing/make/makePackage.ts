// Installing a package whose payload a program writes in place. No variant is shown until all have their payloads.
import * as Effect from "effect/Effect"
import type { Failure } from "../../../domain/errors/errors.ts"
import { keyOf } from "../../../domain/package/merge.ts"
import { pathsBelow } from "../../../domain/package/ownership.ts"
import { type Package, type Variant, variantOf } from "../../../domain/package/package.ts"
import { baseOf, type PackagePlace, placeFor } from "../../../domain/package/place.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { compareText } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import {
  familyEntriesOf,
  sharedEntriesOf,
  subpathsOf,
  subpathsUnderWay
} from "../../resolving/repository/neighbours.ts"
import { installedIn } from "../../resolving/repository/packagePlace.ts"
import { undoAbandoned } from "../../resolving/repository/unfinished.ts"
import type { Services, Site } from "../../site/site.ts"
import { namesIn } from "../../support/files/files.ts"
import type { FolderChange } from "../../support/files/folderChange.ts"
import { variantsIn } from "../copy/copyPackage.ts"
import { changingVariant, type Installation, recordVariant } from "../store/store.ts"
import { changedDefinition, installedAlike, stamped } from "./installDefinition.ts"

export interface Making {
  readonly skipExisting: boolean
  /** Each gets the variant with the base and the root that it will have. Both folders exist. */
  readonly fillBase: (variant: Variant) => Effect.Effect<unknown, Failure>
  readonly fillRoot: (variant: Variant) => Effect.Effect<unknown, Failure>
}

interface Job {
  readonly variant: Variant
  readonly installation: Installation
}

type Changes = ReadonlyMap<Job, FolderChange>

/** Does `work` while the root of every job is open, and so is put back if `work` fails. */
const withOpenRoots = <A>(
  site: Site,
  [job, ...others]: ReadonlyArray<Job>,
  work: (changes: Changes) => Effect.Effect<A, Failure, Services>,
  changes: Changes = new Map()
): Effect.Effect<A, Failure, Services> => {
  if (!job) return work(changes)
  return changingVariant(site, job.installation, (change, { place, subpath, subpaths }) =>
    Effect.gen(function* () {
      const neighbours = [...subpaths, ...(yield* subpathsUnderWay(place)), ...(yield* familyEntriesOf(site, place))]
      yield* change.open(pathsBelow(subpath, neighbours))
      return yield* withOpenRoots(site, others, work, new Map([...changes, [job, change]]))
    })
  )
}

/** The base of a package with variants is in no variant's journal, so what was added there is removed by name. */
const removeAdded = (site: Site, place: PackagePlace, added: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const roots = [...(yield* subpathsOf(yield* installedIn(site, place))), ...(yield* subpathsUnderWay(place))]
    const others = [...sharedEntriesOf(site, true), ...(yield* familyEntriesOf(site, place))]
    const kept = new Set([...others, ...roots.map((subpath) => subpath.split("/")[0])])
    for (const name of added) if (!kept.has(name)) yield* fs.remove(joinPath(baseOf(place), name))
  })

const fillAll = (site: Site, place: PackagePlace, jobs: ReadonlyArray<Job>, { fillBase, fillRoot }: Making) =>
  Effect.gen(function* () {
    const before = new Set(yield* namesIn(baseOf(place)))
    const takeBack = Effect.flatMap(namesIn(baseOf(place)), (names) =>
      removeAdded(
        site,
        place,
        names.filter((name) => !before.has(name))
      )
    )
    const filling = Effect.forEach(jobs, ({ variant }) => Effect.andThen(fillBase(variant), fillRoot(variant)))
    yield* Effect.onError(filling, () => Effect.ignore(takeBack))
  })

export const makePackage = (site: Site, pkg: Package, location: string, making: Making) =>
  Effect.gen(function* () {
    const portable = yield* stamped(yield* changedDefinition(pkg, {}))
    const place = placeFor(location, portable)
    yield* undoAbandoned(site, place)
    const skipped: Array<Variant> = []
    const jobs: Array<Job> = []
    for (const { index } of yield* variantsIn(pkg)) {
      const variant = variantOf({ ...pkg, base: baseOf(place) }, index)
      const installation = { location, portable, key: keyOf(variant) }
      const present = making.skipExisting ? yield* installedAlike(site, installation) : undefined
      if (present) skipped.push(present)
      else if (!jobs.some((job) => job.variant.root === variant.root)) jobs.push({ variant, installation })
    }
    if (jobs.length === 0) return { installed: [], skipped }
    // In one order for all, so that two programs cannot each hold a lock that the other waits for.
    const byRoot = jobs.toSorted((a, b) => compareText(a.variant.root ?? "", b.variant.root ?? ""))
    const installed = yield* withOpenRoots(site, byRoot, (changes) =>
      Effect.andThen(
        fillAll(site, place, jobs, making),
        Effect.forEach(jobs, (job) => recordVariant(site, job.installation, changes.get(job) as FolderChange))
      )
    )
    return { installed, skipped }
  })
