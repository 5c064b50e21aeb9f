import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { decodeJson, Schema } from "../../domain/schema/schema.ts"
import type { StoreOptions } from "../../services/Store.ts"
import { runChild } from "./child.ts"
import type { Keys, KeysOf } from "./store/awsProfile.ts"
import { Fault } from "./web/Fault.ts"

interface Granted {
  readonly keys: Keys
  readonly renewAt: number
}

const RENEWED_EARLY_MILLISECONDS = 60_000

const grantIn = (output: string): Granted | undefined => {
  const optional = Schema.optional(Schema.NullOr(Schema.String))
  const printed = Schema.Struct({
    Version: Schema.Literal(1),
    AccessKeyId: Schema.String,
    SecretAccessKey: Schema.String,
    SessionToken: optional,
    Expiration: optional
  })
  const grant = Either.getOrUndefined(decodeJson(printed, output))
  const expires = grant?.Expiration ? Date.parse(grant.Expiration) : Infinity
  if (!grant?.AccessKeyId || !grant.SecretAccessKey || Number.isNaN(expires)) return undefined
  const { AccessKeyId: accessKeyId, SecretAccessKey: secretAccessKey, SessionToken } = grant
  return {
    keys: { accessKeyId, secretAccessKey, sessionToken: SessionToken || undefined },
    renewAt: expires - Math.min(RENEWED_EARLY_MILLISECONDS, Math.abs(expires - Date.now()) / 2)
  }
}

/** Neither the command nor its output is shown, since either may hold a secret. */
const run = (command: string, origin: string, { environment, timeoutSeconds }: StoreOptions, startsIn?: string) => {
  const fault = (problem: string, passing = false) =>
    new Fault({ problem: `the credential_process of ${origin} ${problem}`, hint: "run it by hand to see why", passing })
  return runChild(["/bin/sh", "-c", command], { environment, startsIn }).pipe(
    Effect.mapError(({ problem }) => fault(`failed: ${problem}`)),
    Effect.timeoutFail({
      duration: 1000 * timeoutSeconds,
      onTimeout: () => fault(`gave no answer in ${timeoutSeconds} s`, true)
    }),
    Effect.flatMap(({ status, stdout }) => {
      if (status !== 0) return fault(`ended with status ${status}`)
      const grant = grantIn(stdout)
      return grant ? Effect.succeed(grant) : fault("did not print JSON with Version 1, AccessKeyId and SecretAccessKey")
    })
  )
}

/** Runs each command once for each set of variables, and again when its keys expire. */
export const keyring = (folder: string | undefined): KeysOf => {
  const granted = new Map<string, Granted>()
  const turn = Effect.unsafeMakeSemaphore(1)
  return (identity, options) => {
    if ("keys" in identity) return Effect.succeed(identity.keys)
    const name = JSON.stringify([identity.command, options.environment])
    return turn.withPermits(1)(
      Effect.gen(function* () {
        const known = granted.get(name)
        if (known && Date.now() < known.renewAt) return known.keys
        const grant = yield* run(identity.command, identity.origin, options, folder)
        granted.set(name, grant)
        return grant.keys
      })
    )
  }
}
