import type * as Effect from "effect/Effect"
import type { Impact } from "../domain/query/impact.ts"
import { findImpact, type ImpactOptions } from "../workflows/publishing/impact/impact.ts"
import type { Services } from "../workflows/site/site.ts"
import { type ReeveError, withSite } from "./resolution.ts"

export type { EnvironmentImpact, ImpactOutcome, PackageChange } from "../domain/query/impact.ts"
export type { Impact, ImpactOptions }

/** What would happen if packages were added or removed. An environment that breaks is part of the answer, not an error. */
export const impact = (options: ImpactOptions = {}): Effect.Effect<Impact, ReeveError, Services> =>
  withSite((site) => findImpact(site, options))
