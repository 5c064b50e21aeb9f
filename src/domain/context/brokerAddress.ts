import * as Either from "effect/Either"
import { Refusal } from "../errors/errors.ts"
import { withoutSecrets } from "../text/credentials.ts"
import { quoted } from "../text/words.ts"

const NAMES_A_HOST = /^amqps?:\/\/(?:[^/?#]*@)?(?:[\p{L}\p{N}_.-]+|\[[\da-f:.]+\])(?::0*[1-9]\d*)?(?:[/?]|$)/iu

/** A client takes a missing host or port for its default one, so such an address is refused here. */
export const brokerUrl = (address: string): Either.Either<string, Refusal> => {
  const whole = address.includes("://") ? address : `amqp://${address.replace(/^\/\//, "")}`
  if (NAMES_A_HOST.test(whole) && URL.canParse(whole)) return Either.right(whole)
  return Either.left(
    new Refusal({
      code: "invalid-value",
      problem: `the broker's address ${quoted(withoutSecrets(whole))} cannot be read`,
      hint: "write HOST, HOST:PORT, or an amqp:// or amqps:// URL"
    })
  )
}
