// Whether the solver can tell two answers to one question apart. A fault counts by its being there, as its words are
// only ever shown from a new catalog.
import { qualifiedName, type Requirement, textsOf } from "../requirement/requirement.ts"
import type { Extensions, Listing, Release } from "./questions.ts"

type Texts = ReadonlyArray<Pick<Requirement, "text">>

const isSameList = (a: Texts, b: Texts | undefined): boolean =>
  a === b || (a.length === b?.length && a.every(({ text }, i) => text === b[i]?.text))

export const isSameListing = (a: Listing, b: Listing): boolean =>
  a._tag === "Right" && b._tag === "Right" ? isSameList(a.right, b.right) : a._tag === b._tag

const isSameTime = ({ timestamp: a }: Release, { timestamp: b }: Release): boolean =>
  a._tag === "Right" && b._tag === "Right" ? a.right === b.right : a._tag === b._tag

export const extensionTexts = ({ provides, optional }: Extensions): Array<Array<string>> => [
  provides.map(({ name, version }) => qualifiedName(name, version)),
  textsOf(optional)
]

const hasSameExtensions = (a: Extensions | undefined, b: Extensions | undefined): boolean =>
  a && b ? JSON.stringify(extensionTexts(a)) === JSON.stringify(extensionTexts(b)) : a === b

const hasSameRequirements = ({ requirements: a }: Release, { requirements: b }: Release): boolean => {
  if (a._tag === "Left" || b._tag === "Left") return a._tag === b._tag
  const { shared, variants } = b.right
  return (
    isSameList(a.right.shared, shared) &&
    hasSameExtensions(a.right.extensions, b.right.extensions) &&
    a.right.variants.length === variants.length &&
    a.right.variants.every((own, i) => isSameList(own, variants[i]))
  )
}

export const isSameRelease = (a: Release | undefined, b: Release | undefined): boolean =>
  a && b ? isSameTime(a, b) && hasSameRequirements(a, b) : a === b
