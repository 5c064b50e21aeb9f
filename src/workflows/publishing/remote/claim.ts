// A lock in a bucket, which needs no conditional write. Each contender writes a claim and then lists them all. Of two
// that do so at once, at least one sees the other, and steps back.
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Random from "effect/Random"
import type { Settings } from "../../../domain/config/table.ts"
import { Refusal } from "../../../domain/errors/errors.ts"
import type { Bucket } from "../../../services/Store.ts"
import { retrying } from "../../resolving/remote/connection.ts"
import { say } from "../../site/messages.ts"
import { holderFor } from "../../support/locks/holding.ts"
import type { Work } from "./Destination.ts"

const CLAIM = /^claims\/[\da-f]{16}$/
const LONGEST_CLAIM = 4096
const RENEWAL_MILLISECONDS = 4000
/** By the server's clock. A claim that is older is that of a run that was killed. */
const LIFE_MILLISECONDS = 30_000
/** A holder that has not renewed its claim for so long stops, well before another can take over. */
const DOUBT_MILLISECONDS = 20_000
const FIRST_PAUSE_MILLISECONDS = 50
const LONGEST_PAUSE_MILLISECONDS = 2000

interface Place {
  readonly settings: Settings
  readonly bucket: Bucket
  readonly location: string
}

const newKey = Effect.map(
  Effect.replicateEffect(Random.nextIntBetween(0, 2 ** 16), 4),
  (words) => `claims/${words.map((word) => word.toString(16).padStart(4, "0")).join("")}`
)

/** The key of another's living claim, if there is one. */
const rivalOf = ({ settings, bucket, location }: Place, key: string) =>
  Effect.gen(function* () {
    const claims = (yield* retrying(settings, bucket.list("claims/"))).filter((each) => CLAIM.test(each.key))
    const own = claims.find((each) => each.key === key)
    if (!own)
      return yield* new Refusal({
        code: "unsupported",
        problem: `${location} does not list an object that has just been written, so two runs could undo each other`,
        hint: "publish to a folder, and copy that to the server with root.json last"
      })
    const dead = claims.filter(({ modified }) => modified < own.modified - LIFE_MILLISECONDS)
    for (const each of dead) yield* Effect.ignore(bucket.remove(each.key))
    return claims.find((each) => each !== own && !dead.includes(each))?.key
  })

export const withClaim = <A>(place: Place, task: string, work: Work<A>): Work<A> =>
  Effect.gen(function* () {
    const { settings, bucket, location } = place
    const key = yield* newKey
    const holder = new TextEncoder().encode(yield* holderFor(task))
    const withdraw = retrying(settings, bucket.remove(key))
    let renewed = 0
    const renew = Effect.gen(function* () {
      const now = yield* Clock.currentTimeMillis
      yield* retrying(settings, bucket.replace(key, holder, "any"))
      renewed = now
    })
    const take = Effect.gen(function* () {
      let announced = ""
      for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLISECONDS)) {
        const rival = yield* Effect.andThen(renew, rivalOf(place, key))
        if (!rival) return
        yield* withdraw
        const claim = rival !== announced && (yield* retrying(settings, bucket.read(rival, { most: LONGEST_CLAIM })))
        if (claim)
          yield* say(`waiting for ${new TextDecoder().decode(claim.bytes)}, who holds the repository ${location}`)
        announced = rival
        yield* Effect.sleep(pause * (yield* Random.nextRange(0.2, 1.8)))
      }
    })
    const keep = Effect.gen(function* () {
      for (;;) {
        yield* Effect.sleep(RENEWAL_MILLISECONDS)
        const left = renewed + DOUBT_MILLISECONDS - (yield* Clock.currentTimeMillis)
        if (left <= 0) break
        yield* Effect.ignore(Effect.timeout(renew, Math.min(left, RENEWAL_MILLISECONDS)))
      }
      const problem = `the claim on ${location} could not be renewed, so another run may have taken over`
      return yield* new Refusal({ code: "busy", problem, hint: "try again" })
    })
    const release = Effect.catchAll(withdraw, ({ message }) =>
      say(`warning: the next run may have to wait ${LIFE_MILLISECONDS / 1000} s: ${message}`)
    )
    return yield* Effect.ensuring(Effect.andThen(take, Effect.raceFirst(work, keep)), release)
  })
