import { Either } from "effect"
import { expect, it } from "vitest"
import { parseFilter } from "../../../src/domain/package/filter.ts"
import { Progress } from "../../../src/domain/solver/trace.ts"
import { fc, forAll } from "../../support/properties.ts"
import { IS_QUICK } from "../../support/quick.ts"
import { repositories, requests, tangledRepositories, tangledRequests } from "../../support/randomRepository.ts"
import { answerText, outcomeOf, pigeonholes, solved } from "../../support/solver.ts"

const policies = fc.constantFrom(
  {},
  { orderers: [{ type: "sorted", descending: false }] },
  {
    filters: [Either.getOrThrow(parseFilter({ excludes: ["c-2+", "*-4"] }))],
    variantSelectMode: "intersection_priority"
  }
)

it.each([
  ["small", repositories, requests],
  ["tangled", tangledRepositories, tangledRequests]
])(
  "gives one answer with the prover off, on, and engaged from the first step, in %s repositories",
  (_, ...arbitraries) => {
    let skipped = 0
    forAll(
      [...arbitraries, policies],
      (repository, request, policy) => {
        const progress = new Progress()
        const [off, on, first] = [Infinity, 1, 0].map((proverAfter) => {
          const outcome = outcomeOf(repository, request, {
            policy,
            limits: { proverAfter, ...(proverAfter === 0 && { progress }) }
          })
          return [outcome._tag, answerText(outcome)]
        })
        expect([on, first]).toEqual([off, off])
        expect(progress.deadEnds).toBe(0)
        skipped += progress.skippedRuns
      },
      600
    )
    expect(skipped).toBeGreaterThan(IS_QUICK ? 4 : 20)
  }
)

const FREE = Array.from({ length: 30 }, (_, i) => `free${i}`)
const WRONG_FIRST_CHOICE = {
  ...Object.fromEntries(FREE.flatMap((name) => [1, 2, 3].map((version) => [`${name}-${version}`, ""]))),
  ...{ "core-1": "", "core-2": "", "first-1": "", "first-2": "core-2" },
  ...{ "last-1": "mid1", "last-2": "mid2", "mid1-1": "core-1", "mid2-1": "core-1" }
}

it("undoes a wrong first choice behind thirty unrelated ones", () => {
  const progress = new Progress()
  const answer = solved(WRONG_FIRST_CHOICE, `first ${FREE.join(" ")} last`, { limits: { progress } })
  expect(answer).toBe(`first-1 ${FREE.map((name) => `${name}-3`).join(" ")} core-1 mid2-1 last-2`)
  expect(progress).toMatchObject({ usedProver: true, skippedRuns: 1 })
})

it("is not engaged, and reads nothing more, for an ordinary request", () => {
  const [progress, read] = [new Progress(), []]
  solved(WRONG_FIRST_CHOICE, "first last", { limits: { progress }, read })
  expect([progress.usedProver, progress.deadEnds > 0]).toEqual([false, true])
  expect(read.filter((name) => name.startsWith("free"))).toEqual([])
})

it("learns its way through a problem that needs many conflicts", () => {
  const { repository, request } = pigeonholes(7)
  const progress = new Progress()
  expect(solved(repository, request.join(" "), { limits: { proverAfter: 0, progress } })).toBe("no answer")
  expect(progress.proverConflicts).toBeGreaterThan(20)
  const fewer = request.slice(1).join(" ")
  expect(solved(repository, fewer, { limits: { proverAfter: 0 } })).toBe(
    solved(repository, fewer, { limits: { proverAfter: Infinity } })
  )
})
