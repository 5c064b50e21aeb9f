import * as Either from "effect/Either"
import { InvalidText } from "../errors/errors.ts"

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86400 }

/** Reads seconds since 1970, or a time before `now` such as `-2.5h`. */
export const parseTime = (text: string, now: number): Either.Either<number, InvalidText> => {
  if (/^\d{1,15}$/.test(text)) return Either.right(Number(text))
  const [, amount, unit = ""] = /^-(\d+\.?\d*|\.\d+)([smhd])$/.exec(text) ?? []
  if (amount) return Either.right(Math.max(0, now - Math.trunc(Number(amount) * (SECONDS_IN[unit] ?? 0))))
  return Either.left(
    new InvalidText({
      kind: "time",
      text,
      problem: "it is neither seconds since 1970 nor a time before now",
      hint: "write a time like 1393014494, -10s, -5m, -0.5h or -10d"
    })
  )
}
