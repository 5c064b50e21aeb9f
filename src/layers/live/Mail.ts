import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Refusal } from "../../domain/errors/errors.ts"
import { Mail } from "../../services/Mail.ts"

const PATIENCE_MILLISECONDS = 15_000

/** nodemailer takes a name with no domain for a display name, and drops it. A relay delivers to it locally. */
const addressOf = (text: string) => (/[@<]/.test(text) ? text : { name: "", address: text.trim() })

export const MailLive: Layer.Layer<Mail> = Layer.succeed(Mail, {
  send: ({ host, port }, letter) =>
    Effect.tryPromise({
      try: async () => {
        const { createTransport } = await import("nodemailer")
        const limits = {
          connectionTimeout: PATIENCE_MILLISECONDS,
          greetingTimeout: PATIENCE_MILLISECONDS,
          socketTimeout: PATIENCE_MILLISECONDS
        }
        // rez speaks plain SMTP, so a studio's relay may well have a certificate that nobody trusts.
        await createTransport({ host, port, secure: false, ignoreTLS: true, ...limits }).sendMail({
          ...letter,
          from: addressOf(letter.from),
          to: letter.to.flatMap((each) => (each.includes("@") ? [each] : each.split(","))).map(addressOf)
        })
      },
      catch: (error) =>
        new Refusal({
          code: "server-failed",
          problem: `cannot send mail through ${host}: ${(error as Error).message}`,
          hint: "check smtp_host and smtp_port"
        })
    })
})
