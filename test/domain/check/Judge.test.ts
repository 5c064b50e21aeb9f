import { expect, it } from "vitest"
import { Judge, requestFor } from "../../../src/domain/check/Judge.ts"
import { substitutes } from "../../../src/domain/check/vouch.ts"
import { holdable, knottedRepositories, labelOf, variantsIn } from "../../support/holdable.ts"
import { forAll } from "../../support/properties.ts"
import { answering, catalogWith } from "../../support/solver.ts"

/** One judge gives them all, as in a check. */
const verdictsOn = (repository, policy = {}) => {
  const catalog = catalogWith({ errorOnMissingVariantRequires: false, ...policy })
  const judge = new Judge(catalog)
  const verdicts = variantsIn(repository).map((subject) => ({
    subject,
    verdict: answering(
      repository,
      judge.verdict(subject, [requestFor(subject)], () => undefined)
    )
  }))
  return { catalog, verdicts }
}

const brokenIn = (repository, policy) =>
  verdictsOn(repository, policy).verdicts.flatMap(({ subject, verdict }) =>
    verdict._tag === "Broken" ? labelOf(subject) : []
  )

const unholdable = (repository) => {
  const sound = holdable(repository)
  return variantsIn(repository)
    .map(labelOf)
    .filter((label) => !sound.has(label))
}

it("calls a variant broken exactly when no combination of packages holds it", () => {
  forAll([knottedRepositories], (repository) => expect(brokenIn(repository)).toEqual(unholdable(repository)))
})

it("judges the same where every package leads to a provider of something else", () => {
  forAll(
    [knottedRepositories],
    (repository) => {
      const hosted = Object.fromEntries(Object.entries(repository).map(([name, text]) => [name, `host ${text}`]))
      expect(brokenIn({ ...hosted, "host-1": "=lang-1" }, { extensions: true })).toEqual(unholdable(repository))
    },
    100
  )
})

it("vouches only for variants that some resolve holds", () => {
  forAll([knottedRepositories], (repository) => {
    const { catalog, verdicts } = verdictsOn(repository)
    const sound = holdable(repository)
    for (const { subject, verdict } of verdicts.filter(({ verdict }) => verdict._tag === "Solved")) {
      const others = substitutes(catalog, subject, verdict).map(({ entry, variant }) =>
        labelOf({ name: subject.name, version: entry.version, variant })
      )
      expect(others).toContain(labelOf(subject))
      expect([...others, ...verdict.packages.map(labelOf)].filter((label) => !sound.has(label))).toEqual([])
    }
  })
})

it.each([
  ["providers that nothing requires", { "tool-1": "lang-3 gui", "host-1": "=lang-3", "kit-1": "=gui-1" }, []],
  ["a provider of another version", { "tool-1": "lang-2", "host-1": "=lang-3" }, ["tool-1 null"]],
  [
    "one variant at odds with a provider",
    { "tool-1": "host / lang-3 / lang-2", "lang-2": "", "host-1": "=lang-3" },
    ["tool-1 1"]
  ],
  ["a package that a provider could replace", { "lang-3": "host gone", "host-1": "=lang-3" }, ["lang-3 null"]],
  ["an optional requirement that is missing", { "tool-1": "?gone" }, []]
])("with extensions, judges %s", (_, repository, broken) => {
  expect(brokenIn(repository, { extensions: true })).toEqual(broken)
})
