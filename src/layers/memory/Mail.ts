import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Refusal } from "../../domain/errors/errors.ts"
import { type Letter, Mail } from "../../services/Mail.ts"

/** Only the host `relay` is there. `mailed` receives what it is sent. */
export const MailMemory = (mailed: Array<Letter>): Layer.Layer<Mail> =>
  Layer.succeed(Mail, {
    send: ({ host }, letter) =>
      host === "relay"
        ? Effect.sync(() => void mailed.push(letter))
        : new Refusal({
            code: "server-failed",
            problem: `cannot send mail through ${host}: there is no such server`,
            hint: "name the host relay"
          })
  })
