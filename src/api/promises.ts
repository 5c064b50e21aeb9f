import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Layer from "effect/Layer"
import type { ErrorCode } from "../domain/errors/codes.ts"
import type { HomeServices } from "../workflows/homes/home/home.ts"
import { ReeveLive } from "./live.ts"
import * as Workflows from "./workflows.ts"

/** The workflows as functions that give promises. One rejects with the workflow's own error. */
export type Reeve = {
  readonly [Name in keyof typeof Workflows]: (
    ...args: Parameters<(typeof Workflows)[Name]>
  ) => Promise<Effect.Effect.Success<ReturnType<(typeof Workflows)[Name]>>>
}

type Workflow = (...args: Array<never>) => Effect.Effect<unknown, unknown, HomeServices>

/** Every failure has a code of its own, and a defect may have none. */
const withCode = (error: unknown): unknown =>
  error instanceof Error && !("code" in error) ? Object.assign(error, { code: "internal" satisfies ErrorCode }) : error

export const createReeve = (layer: Layer.Layer<HomeServices> = ReeveLive): Reeve => {
  const promising =
    (workflow: Workflow) =>
    async (...args: Array<never>) => {
      const exit = await Effect.runPromiseExit(Effect.provide(workflow(...args), layer))
      if (Exit.isFailure(exit)) throw withCode(Cause.originalError(Cause.squash(exit.cause)))
      return exit.value
    }
  return Object.fromEntries(
    Object.entries(Workflows).map(([name, workflow]) => [name, promising(workflow)])
  ) as unknown as Reeve
}
