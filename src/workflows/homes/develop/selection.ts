// Choosing among the recorded checkouts.

import * as Effect from "effect/Effect"
import { type Failure, Refusal } from "../../../domain/errors/errors.ts"
import type { CheckoutRecord } from "../../../domain/home/records.ts"
import { fromGlob } from "../../../domain/python/patterns.ts"
import { findCheckout, forgetCheckout, listCheckouts } from "../home/checkouts.ts"
import type { Home, HomeServices } from "../home/home.ts"

export const namedLike = <A extends { readonly name: string }>(items: ReadonlyArray<A>, glob = "*"): Array<A> =>
  items.filter(({ name }) => fromGlob(glob)?.test(name))

export const checkoutsNamed = (
  home: Home,
  names: ReadonlyArray<string>
): Effect.Effect<Array<CheckoutRecord>, Failure, HomeServices> =>
  names.length > 0 ? Effect.forEach(names, (name) => findCheckout(home, name)) : listCheckouts(home)

/** Leaves their files. */
export const forgetCheckouts = (home: Home, glob: string) =>
  Effect.gen(function* () {
    const checkouts = namedLike(yield* listCheckouts(home), glob)
    if (checkouts.length === 0)
      return yield* new Refusal({
        code: "no-match",
        problem: `no checkout matches ${glob}`,
        hint: "reeve develop list shows those there are"
      })
    yield* Effect.forEach(checkouts, forgetCheckout)
  })
