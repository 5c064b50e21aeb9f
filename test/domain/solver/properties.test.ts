import { expect, it } from "vitest"
import * as Bits from "../../../src/domain/collections/bits.ts"
import { solve } from "../../../src/domain/solver/solve.ts"
import { fc, forAll } from "../../support/properties.ts"
import { hasAnswer, repositories, requests, satisfies } from "../../support/randomRepository.ts"
import {
  answering,
  answerText,
  catalogWith,
  outcomeOf,
  releasesOf,
  requirements,
  solved
} from "../../support/solver.ts"

it("gives only answers in which every requirement holds and comes first", () => {
  forAll([repositories, requests], (repository, request) => {
    const { packages } = outcomeOf(repository, request)
    if (!packages) return
    const chosen = new Map(packages.map(({ name, version }) => [name, version]))
    expect(satisfies(chosen, requirements(request))).toBe(true)
    for (const [position, { name, version, variant }] of packages.entries()) {
      const { shared, variants } = releasesOf(repository).find((each) => each.name === name && each.version === version)
      const wanted = [...shared, ...(variants[variant] ?? [])]
      expect(satisfies(chosen, wanted)).toBe(true)
      expect(satisfies(new Map([...chosen].slice(0, position)), wanted)).toBe(true)
    }
  })
})

it("fails exactly when trying every combination finds no answer", () => {
  forAll([repositories, requests], (repository, request) => {
    expect(outcomeOf(repository, request)._tag === "Solved").toBe(hasAnswer(repository, request))
  })
})

it("still solves a request whose words are reordered", () => {
  forAll([repositories, requests], (repository, request) => {
    expect(outcomeOf(repository, request.split(" ").reverse().join(" "))._tag).toBe(outcomeOf(repository, request)._tag)
  })
})

it("answers the same whatever an earlier request left in the catalog", () => {
  forAll([repositories, requests, requests], (repository, earlier, request) => {
    const catalog = catalogWith()
    answering(repository, solve(catalog, requirements(earlier)))
    expect(answerText(answering(repository, solve(catalog, requirements(request))))).toBe(solved(repository, request))
  })
})

it("keeps bit sets equal to plain sets across word boundaries", () => {
  const run = fc.tuple(fc.nat(100), fc.nat(100))
  forAll([run, run], (...runs) => {
    const [a, b] = runs.map(([from, to]) => {
      const bits = []
      Bits.addRun(bits, from, to)
      return { bits, plain: Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i) }
    })
    const shared = a.plain.filter((member) => b.plain.includes(member))
    expect(Bits.members(Bits.both(a.bits, b.bits))).toEqual(shared)
    expect(Bits.count(Bits.without(a.bits, b.bits))).toBe(a.plain.length - shared.length)
    expect([Bits.overlap(a.bits, b.bits), Bits.isSubset(a.bits, b.bits)]).toEqual([
      shared.length > 0,
      shared.length === a.plain.length
    ])
  })
})
