// What follows the colon in a field of Python's `str.format`. A spec that does not suit its value gives undefined.

const SPEC =
  /^(?:(?<fill>.)?(?<align>[<>^=]))?(?<sign>[-+ ])?(?<prefixed>#)?(?<zeros>0)?(?<width>\d{1,4})?(?<group>[,_])?(?:\.(?<precision>\d{1,2}))?(?<type>[sdboxXfFeE%])?$/su
const RADIXES: Readonly<Record<string, number>> = { b: 2, o: 8, x: 16, X: 16 }

type Spec = Readonly<Record<string, string | undefined>>

const padded = (sign: string, body: string, spec: Spec, usual: string): string => {
  const room = Math.max(0, Number(spec.width ?? 0) - [...sign, ...body].length)
  const filler = (count: number) => (spec.fill ?? spec.zeros ?? " ").repeat(count)
  const align = spec.align ?? usual
  if (align === "=") return sign + filler(room) + body
  const before = { "<": 0, "^": Math.floor(room / 2) }[align] ?? room
  return filler(before) + sign + body + filler(room - before)
}

export const formatText = (text: string, written: string): string | undefined => {
  const spec = SPEC.exec(written)?.groups
  if (!spec || spec.sign || spec.prefixed || spec.group || spec.align === "=" || (spec.type ?? "s") !== "s")
    return undefined
  return padded("", [...text].slice(0, Number(spec.precision ?? Infinity)).join(""), spec, "<")
}

/** Python rounds an exact half to the even digit, and `toFixed` rounds it up. */
const fixed = (size: number, places: number): string => {
  const down = new RegExp(`^(\\d+\\.\\d{${places}})50*$`).exec(size.toFixed(100))?.[1]?.replace(/\.$/, "")
  return down !== undefined && /[02468]$/.test(down) ? down : size.toFixed(places)
}

const digitsOf = (size: number, { type, precision }: Spec): string | undefined => {
  const places = Number(precision ?? 6)
  if (type === "f" || type === "F") return fixed(size, places)
  if (type === "%") return `${fixed(size * 100, places)}%`
  if (type === "e" || type === "E") return size.toExponential(places).replace(/(?<=e[-+])(?=\d$)/, "0")
  if (type === "s" || precision !== undefined) return undefined
  if (type === undefined) return String(size)
  return Number.isInteger(size) ? size.toString(RADIXES[type] ?? 10) : undefined
}

export const formatNumber = (value: number, written: string): string | undefined => {
  const spec = SPEC.exec(written)?.groups
  const digits = spec && digitsOf(Math.abs(value), spec)
  if (!spec || digits === undefined) return undefined
  const { type = "", group } = spec
  const hasRadix = type in RADIXES
  // Python would keep a bare point, or group the padding too.
  if ((spec.prefixed && !hasRadix) || (spec.zeros && group)) return undefined
  const groups = hasRadix ? /\B(?=(?:\w{4})+$)/g : /(?<=^\d+)(?=(?:\d{3})+(?!\d))/g
  const body = group ? digits.replace(groups, group) : digits
  const sign = value < 0 ? "-" : (spec.sign ?? "").replace("-", "")
  const prefix = spec.prefixed ? `0${type}` : ""
  return padded(sign + prefix, /[XE]/.test(type) ? body.toUpperCase() : body, spec, spec.zeros ? "=" : ">")
}
