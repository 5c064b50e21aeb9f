import type * as Effect from "effect/Effect"
import type { Failure } from "../../domain/errors/errors.ts"
import { withoutSecrets } from "../../domain/text/credentials.ts"
import type { Problem, Replies } from "../../domain/ui/replies.ts"
import type { Query } from "../../domain/ui/source.ts"
import type { Services, Site } from "../../workflows/site/site.ts"

/** Answers one question of the page, from the repositories as they are now. */
export type Endpoint<Name extends keyof Replies> = (
  site: Site,
  query: Query
) => Effect.Effect<Replies[Name], Failure, Services>

export const problemOf = ({ message, hint }: Failure): Problem => ({
  message: withoutSecrets(message),
  hint: hint && withoutSecrets(hint)
})
