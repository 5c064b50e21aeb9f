import type * as Effect from "effect/Effect"
import type { QueryScope } from "../../site/python/answerQuery.ts"
import type { Site } from "../../site/site.ts"
import type { Catalog } from "./Catalog.ts"
import type { Sender } from "./Sender.ts"
import type { Stamps } from "./Stamps.ts"

/** What the steps of one publish share. */
export interface Run {
  readonly site: Site
  readonly scope: QueryScope
  readonly catalog: Catalog
  readonly sender: Sender
  readonly stamps: Stamps
  /** Python reads one definition at a time. */
  readonly python: Effect.Semaphore
}
