import * as fc from "effect/FastCheck"
import { IS_QUICK } from "./quick.ts"

export { fc }

const SEED = 20260101

/** Checks a property on the same cases at every run. */
export const forAll = (arbitraries, check, numRuns = 300) =>
  fc.assert(
    fc.property(...arbitraries, (...values) => {
      check(...values)
    }),
    { seed: SEED, numRuns: IS_QUICK ? Math.ceil(numRuns / 5) : numRuns }
  )

export const samples = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: SEED, numRuns })

const token = fc.constantFrom("0", "1", "2", "3", "01", "10", "a", "B", "_", "1a", "rc1", "1_")

export const versionText = fc.array(token, { minLength: 1, maxLength: 3 }).map((tokens) => tokens.join("."))
