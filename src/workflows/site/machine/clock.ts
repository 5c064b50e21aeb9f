import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type { Calendar } from "../../../domain/package/time.ts"

export const currentSeconds: Effect.Effect<number> = Effect.clockWith((clock) =>
  Effect.map(clock.currentTimeMillis, (now) => Math.floor(now / 1000))
)

export const calendar: Effect.Effect<Calendar> = Effect.map(currentSeconds, (now) => ({
  now,
  secondsAt: (iso) => Date.parse(iso) / 1000
}))

export const preciseSeconds: Effect.Effect<number> = Effect.map(
  Clock.currentTimeNanos,
  (nanos) => Number(nanos / 1000n) / 1e6
)
