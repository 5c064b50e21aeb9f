import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type { Refusal } from "../domain/errors/errors.ts"

export interface Letter {
  readonly from: string
  readonly to: ReadonlyArray<string>
  readonly subject: string
  readonly text: string
}

export class Mail extends Context.Tag("reeve/Mail")<
  Mail,
  {
    readonly send: (
      server: { readonly host: string; readonly port: number },
      letter: Letter
    ) => Effect.Effect<void, Refusal>
  }
>() {}
