import { describe, expect, it } from "vitest"
import { Judge, requestFor } from "../../../src/domain/check/Judge.ts"
import { substitutes } from "../../../src/domain/check/vouch.ts"
import { describeReason } from "../../../src/domain/explain/describe.ts"
import { why } from "../../../src/domain/explain/why.ts"
import { solve } from "../../../src/domain/solver/solve.ts"
import { Progress } from "../../../src/domain/solver/trace.ts"
import { everySet, variantsIn, words } from "../../support/holdable.ts"
import { fc, forAll } from "../../support/properties.ts"
import { satisfies, tangledRepositories, tangledRequests } from "../../support/randomRepository.ts"
import { answering, answerText, catalogWith, outcomeOf, reasonOf, requirements, solved } from "../../support/solver.ts"

const policy = { extensions: true, errorOnMissingVariantRequires: false }
const answer = (repository, request, limits = {}) => solved(repository, request, { policy, limits })

describe("provides", () => {
  it.each([
    [
      "a provider deep in the graph",
      { "lang-3": "", "plug-1": "lang", "show-1": "dept", "dept-1": "app", "app-1": "=lang-2" },
      "plug show",
      "app-1 plug-1 dept-1 show-1"
    ],
    ["no requirement of the real package", { "lang-3": "moss", "moss-1": "", "app-1": "=lang-3" }, "lang app", "app-1"],
    ["the family's place", { "moss-1": "", "app-1": "=lang-3" }, "lang moss app", "app-1 moss-1"],
    [
      "the newest provider, wherever it is requested",
      { "lang-3": "", "app-1": "", "app-2": "=lang-2" },
      "lang app",
      "app-2"
    ],
    [
      "a provider that requires what it provides",
      { "app-1": "lang-2 =lang-2.7", "app-2": "lang-2 =lang-3" },
      "app",
      "app-1"
    ],
    ["a cycle through a provider", { "app-1": "lib =lang-3", "lib-1": "lang" }, "app", "lib-1 app-1"],
    [
      "a chain, in which a stand-in provides nothing",
      { "lang-1": "", "app-1": "=lang-2", "suite-1": "=app-1" },
      "lang app suite",
      "lang-1 suite-1"
    ],
    [
      "a provider that could itself be provided",
      { "lang-1": "", "app-1": "", "app-2": "=lang-2", "show-1": "=app-1", "show-2": "" },
      "lang app show",
      "app-2 show-2"
    ],
    [
      "no provider that only the replaced package requires",
      { "lang-3": "app", "app-1": "=lang-3" },
      "lang",
      "no answer"
    ],
    [
      "the usual priority when no provider is chosen",
      { "lang-2": "", "lang-3": "", "plug-1": "", "plug-2": "lang-2", "app-1": "=lang-1", "app-2": "" },
      "lang plug app",
      "lang-3 plug-1 app-2"
    ]
  ])("gives %s", (_, repository, request, expected) => {
    expect([answer(repository, request), answer(repository, request, { proverAfter: 0 })]).toEqual([expected, expected])
  })

  it("finds a provider behind many unrelated choices", () => {
    const names = Array.from({ length: 30 }, (_, i) => `free${i}`)
    const free = Object.fromEntries(names.flatMap((name) => [1, 2].map((version) => [`${name}-${version}`, ""])))
    const repository = { ...free, "plug-1": "scene", "show-2": "", "show-1": "app", "app-1": "=scene-4" }
    const progress = new Progress()
    expect(answer(repository, `plug show ${names.join(" ")}`, { progress })).toMatch(/^app-1 plug-1 show-1 free0-2/)
    expect(progress.usedProver).toBe(true)
  })

  it("explains why the provider cannot be had", () => {
    const repository = {
      "plug-1": "scene",
      "show-2": "",
      "show-1": "app moss-1",
      "moss-1": "",
      "moss-2": "",
      "app-1": "=scene-4"
    }
    const text = describeReason(reasonOf(repository, "plug show moss-2", { policy }))
    for (const line of [
      "scene-4 is provided only by app-1",
      "app is brought in only by show-1",
      "show-1 requires moss-1"
    ])
      expect(text).toContain(line)
  })
})

describe("optional_requires", () => {
  it.each([
    [
      "those of added packages too",
      { "paint-1": "?theme", "theme-1": "?icons", "icons-1": "" },
      "paint",
      "icons-1 theme-1 paint-1"
    ],
    [
      "the earlier of two that conflict",
      { "paint-1": "?warm ?cold", "warm-1": "", "cold-1": "!warm" },
      "paint",
      "warm-1 paint-1"
    ],
    ["a plug-in after its host", { "paint-1": "?brush", "brush-1": "paint" }, "paint", "paint-1 brush-1"],
    [
      "no change of variant",
      { "paint-1": "?theme / ink / oil", "ink-1": "", "oil-1": "", "theme-1": "!oil" },
      "paint",
      "oil-1 paint-1[1]"
    ],
    [
      "no provider in place of a chosen package",
      { "paint-1": "lang ?app", "lang-3": "", "app-1": "=lang-3" },
      "paint",
      "lang-3 paint-1"
    ],
    [
      "a package for a provided version",
      { "app-1": "=lang-3 ?theme", "theme-1": "lang-3", "theme-2": "lang-2" },
      "app",
      "app-1 theme-1"
    ],
    ["no cycle", { "paint-1": "?theme", "theme-1": "icons", "icons-1": "theme" }, "paint", "paint-1"],
    ["an ephemeral", { "paint-1": "?.gpu-1" }, "paint", "paint-1 .gpu-1"]
  ])("adds %s", (_, repository, request, expected) => {
    expect(answer(repository, request)).toBe(expected)
  })

  it("says that a provider would replace a chosen package", () => {
    const repository = { "paint-1": "lang ?app", "lang-3": "", "app-1": "=lang-3" }
    const { packages } = outcomeOf(repository, "paint", { policy })
    const asked = { request: requirements("paint"), implicits: [] }
    expect(answering(repository, why(catalogWith(policy), "app", asked, packages))).toContain(
      "would replace the package lang"
    )
  })
})

const NAMES = [..."abcde"]
const RANGES = ["", "", "", "-1", "-2", "-2+"]
const KINDS = ["", "", "", "", "", "~", "!"]

/** `v` has no package. Any family may require any other, so there are rings. */
const repositoriesWith = (mostOptional) =>
  fc.record(
    Object.fromEntries(
      NAMES.flatMap((name) => {
        const others = [...NAMES.filter((each) => each !== name), "v"]
        const definition = fc
          .tuple(
            words(KINDS, others.slice(1), RANGES, 2),
            words(["="], others, ["-1", "-2", "-3"], 1),
            words(["?"], others, RANGES, mostOptional),
            fc.constantFrom("", "", "", `/ ${others[0]}-1 / ${others[0]}-2`, `/ ${others[0]} /`)
          )
          .map((parts) => parts.join(" "))
        return [1, 2].map((version) => [`${name}-${version}`, definition])
      })
    )
  )
const requests = words(KINDS, [...NAMES, "v"], RANGES, 3)

const candidatesOf = (repository) =>
  variantsIn(repository).map((each) => ({
    ...each,
    label: `${each.name}-${each.version.text}${each.variant === null ? "" : `[${each.variant}]`}`
  }))

/** The specification, with no word on which answer is best. */
const isValid = (chosen, wanted) => {
  const versions = new Map(chosen.map(({ name, version }) => [name, version]))
  for (const { name, version } of chosen.flatMap(({ extensions }) => extensions?.provides ?? [])) {
    if (chosen.some((each) => each.name === name) || (versions.get(name) ?? version).key !== version.key) return false
    versions.set(name, version)
  }
  const needed = (list) => list.filter(({ kind }) => kind === "needs").map(({ name }) => name)
  const reached = new Set(needed(wanted))
  for (const name of reached)
    for (const next of needed(chosen.find((each) => each.name === name)?.requires ?? [])) reached.add(next)
  return (
    chosen.every(({ name }) => reached.has(name)) &&
    satisfies(versions, [...wanted, ...chosen.flatMap(({ requires }) => requires)])
  )
}

const allAnswers = (repository, wanted) =>
  everySet(candidatesOf(repository)).filter((chosen) => isValid(chosen, wanted))

const labelsOf = ({ packages }) => answerText({ _tag: "Solved", packages, ephemerals: [] }).split(" ").filter(Boolean)
const keyOf = (labels) => labels.toSorted().join(" ")

describe("against trying every combination", () => {
  it("gives a valid answer whenever there is one, and otherwise a reason", () => {
    forAll(
      [repositoriesWith(0), requests],
      (repository, request) => {
        const valid = allAnswers(repository, requirements(request)).map((chosen) =>
          keyOf(chosen.map(({ label }) => label))
        )
        const outcome = outcomeOf(repository, request, { policy })
        if (outcome.packages) expect(valid).toContain(keyOf(labelsOf(outcome)))
        else {
          expect(valid).toEqual([])
          const cited = reasonOf(repository, request, { policy }).requests.map(({ requirement }) => requirement)
          expect(cited).not.toEqual([])
          expect(allAnswers(repository, requirements(cited.join(" ")))).toEqual([])
        }
      },
      600
    )
  })

  it("moves nothing for an optional requirement, and leaves out only those that cannot be added", () => {
    forAll([repositoriesWith(2), requests], (repository, request) => {
      const plain = Object.fromEntries(
        Object.entries(repository).map(([name, text]) => [name, text.replace(/\?\S+/g, "")])
      )
      const before = outcomeOf(plain, request, { policy })
      const after = outcomeOf(repository, request, { policy })
      expect(after._tag).toBe(before._tag)
      if (after._tag !== "Solved") return
      const labels = labelsOf(after)
      expect(labels).toEqual(expect.arrayContaining(labelsOf(before)))
      const chosen = candidatesOf(repository).filter(({ label }) => labels.includes(label))
      const optional = chosen.flatMap(({ extensions }) => extensions?.optional ?? [])
      const versions = new Map(
        chosen
          .flatMap((each) => [each, ...(each.extensions?.provides ?? [])])
          .map(({ name, version }) => [name, version])
      )
      const met = [...requirements(request), ...optional.filter((each) => satisfies(versions, [each]))]
      expect(isValid(chosen, met)).toBe(true)
      for (const wanted of optional.filter((each) => !met.includes(each))) {
        const asked = { request: requirements(request), implicits: [] }
        const reason = answering(repository, why(catalogWith(policy), wanted.name, asked, after.packages))
        const larger = allAnswers(repository, [...met, wanted]).filter((set) =>
          labels.every((label) => set.some((each) => each.label === label))
        )
        expect(reason).toContain("kept it out:\n  ")
        // A cycle ends a search; and a provider that came later may allow what could not be added in its turn.
        if (larger.length > 0 && !reason.includes("cycle"))
          expect(chosen.length).toBeGreaterThan(before.packages.length)
      }
    })
  })

  it("answers the same with the prover, with no dead end, and whatever the catalog holds", () => {
    forAll(
      [repositoriesWith(1), requests, requests],
      (repository, earlier, request) => {
        const expected = answer(repository, request)
        const progress = new Progress()
        expect(answer(repository, request, { proverAfter: 0, progress })).toBe(expected)
        expect(progress.deadEnds).toBe(0)
        const catalog = catalogWith(policy)
        answering(repository, solve(catalog, requirements(earlier)))
        expect(answerText(answering(repository, solve(catalog, requirements(request))))).toBe(expected)
      },
      600
    )
  })

  it("has a check call a variant broken only if no request can hold it", () => {
    // Only later families are required, since a cycle is no answer to a check.
    const acyclic = (name, text) => text.replace(/(?<!\S)[a-e]\S*/g, (word) => (word[0] > name[0] ? word : ""))
    forAll(
      [repositoriesWith(0)],
      (tangled) => {
        const repository = Object.fromEntries(
          Object.entries(tangled).map(([name, text]) => [name, acyclic(name, text)])
        )
        const candidates = candidatesOf(repository)
        const naming = (set) => requirements(set.map(({ name }) => name).join(" "))
        const held = new Set(
          everySet(candidates)
            .filter((set) => isValid(set, naming(set)))
            .flat()
        )
        const catalog = catalogWith(policy)
        const judge = new Judge(catalog)
        for (const candidate of candidates) {
          const verdict = answering(
            repository,
            judge.verdict(candidate, [requestFor(candidate)], () => {})
          )
          expect([candidate.label, verdict._tag]).toEqual([candidate.label, held.has(candidate) ? "Solved" : "Broken"])
          if (verdict._tag !== "Solved") continue
          expect(labelsOf(verdict)).toContain(candidate.label)
          for (const { entry, variant } of substitutes(catalog, candidate, verdict))
            expect(
              [...held].some(
                (each) =>
                  each.name === candidate.name && each.version.key === entry.version.key && each.variant === variant
              )
            ).toBe(true)
        }
      },
      100
    )
  })

  it("changes nothing where no package uses either attribute", () => {
    forAll(
      [tangledRepositories, tangledRequests],
      (repository, request) => {
        expect(answer(repository, request)).toBe(solved(repository, request))
      },
      100
    )
  })
})
