import * as Either from "effect/Either"
import { InvalidText } from "../errors/errors.ts"

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86400 }

const DATE =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))? ?(Z|[+-](?:[01]\d|2[0-3]):?[0-5]\d)?)?$/

const daysIn = (year: number, month: number): number => {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  return [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0
}

/** In full ISO form. Only a year that comes first is taken, since 01/02/2024 could be either of two days. */
const isoForm = (text: string): string | undefined => {
  const [, year, month, day, hour = "00", minute = "00", second = "00", zone = ""] = DATE.exec(text) ?? []
  if (!(Number(year) > 1970 && Number(day) >= 1 && Number(day) <= daysIn(Number(year), Number(month)))) return undefined
  return `${year}-${month}-${day}T${hour}:${minute}:${second}${zone.replace(/^(...)(\d\d)$/, "$1:$2")}`
}

/** The present, and the local time zone, which an ISO time with none of its own is in. All in seconds since 1970. */
export interface Calendar {
  readonly now: number
  readonly secondsAt: (iso: string) => number
}

/** Reads seconds since 1970, a time before now such as `-2.5h`, or a date with or without a time of day. */
export const parseTime = (text: string, { now, secondsAt }: Calendar): Either.Either<number, InvalidText> => {
  if (/^\d{1,15}$/.test(text)) return Either.right(Number(text))
  const [, amount, unit = ""] = /^-(\d+\.?\d*|\.\d+)([smhd])$/.exec(text) ?? []
  if (amount) return Either.right(Math.max(0, now - Math.trunc(Number(amount) * (SECONDS_IN[unit] ?? 0))))
  const iso = isoForm(text)
  if (iso) return Either.right(secondsAt(iso))
  return Either.left(
    new InvalidText({
      kind: "time",
      text,
      problem: "it is not a date, seconds since 1970 or a time before now",
      hint: 'write a time like 2024-03-01, "2024-03-01 14:30", 1393014494, -5m, -0.5h or -10d'
    })
  )
}
