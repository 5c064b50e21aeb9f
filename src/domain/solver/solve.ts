import * as Either from "effect/Either"
import type { InvalidFile } from "../errors.ts"
import { mergeByName } from "../requirement/merge.ts"
import { makeRequirement, qualifiedName, type Requirement } from "../requirement/requirement.ts"
import type { Version } from "../version/version.ts"
import type { Catalog } from "./catalog.ts"
import type { Failure } from "./failure.ts"
import type { Candidate } from "./family.ts"
import { orderSlots } from "./order.ts"
import type { Asking } from "./questions.ts"
import { type Progress, search } from "./search.ts"
import type { Slots } from "./slots.ts"

export interface Chosen {
  readonly name: string
  readonly version: Version
  readonly variant: number | null
  readonly requires: ReadonlyArray<Requirement>
}

export type Outcome =
  | {
      readonly _tag: "Solved"
      readonly packages: ReadonlyArray<Chosen>
      readonly ephemerals: ReadonlyArray<Requirement>
    }
  | { readonly _tag: "Failed"; readonly failure: Failure }
  | { readonly _tag: "Unreadable"; readonly fault: InvalidFile }

const failed = (failure: Failure): Outcome => ({ _tag: "Failed", failure })

const nameOf = ({ family, entry }: Candidate): string => qualifiedName(family.name, entry.version)

const finish = (slots: Slots, requested: number): Outcome => {
  const ordered = orderSlots(slots, requested)
  if (Either.isLeft(ordered))
    return failed({ kind: "cycle", packages: ordered.left.map((slot) => nameOf(slot.sample)) })
  const packages: Array<Chosen> = []
  const ephemerals: Array<Requirement> = []
  for (const slot of ordered.right) {
    const { name, ephemeral } = slot.family
    if (ephemeral) ephemerals.push(makeRequirement(name, "needs", slot.range))
    else {
      const { entry, variant, needs } = slot.sample
      packages.push({ name, version: entry.version, variant, requires: needs.map((need) => need.requirement) })
    }
  }
  return { _tag: "Solved", packages, ephemerals }
}

/** Finds the answer that rez gives to `request`, which includes the implicit requests. */
export function* solve(catalog: Catalog, request: ReadonlyArray<Requirement>, maxFails = Infinity): Asking<Outcome> {
  const merged = mergeByName(request)
  if (Either.isLeft(merged))
    return failed({ kind: "contradiction", requests: [merged.left[0].text, merged.left[1].text] })
  const needs = merged.right.map((requirement) => catalog.need(requirement))
  const progress: Progress = { choices: 0, deadEnds: 0 }
  const end = yield* search(catalog, needs, progress, maxFails)
  switch (end._tag) {
    case "Found":
      return finish(end.slots, needs.length)
    case "Unreadable":
      return end
    case "GaveUp":
      return failed({ kind: "max-fails", limit: maxFails })
    case "MissingVariantRequirement":
      return failed({ kind: "missing-variant-requirement", package: nameOf(end.candidate), family: end.family.name })
    case "DeadEnd":
      return failed({
        kind: "conflict",
        family: end.family.name,
        exists: end.family.ephemeral || end.family.entries.length > 0
      })
  }
}
