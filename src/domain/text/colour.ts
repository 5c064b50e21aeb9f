/** In the order of their ANSI codes. */
export const COLOURS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"] as const
export const STYLES = ["dim", "normal", "bright"] as const

const STYLE_CODES = { dim: 2, normal: 22, bright: 1 }

export type Role =
  "critical" | "error" | "warning" | "info" | "debug" | "heading" | "local" | "implicit" | "ephemeral" | "alias"

type Palette = Readonly<Record<`${Role}_fore` | `${Role}_back`, (typeof COLOURS)[number] | "" | null>> &
  Readonly<Record<`${Role}_styles`, ReadonlyArray<(typeof STYLES)[number]> | null>>

export type Paint = (role: Role | undefined, text: string) => string

export const PLAIN: Paint = (_, text) => text

export const painter =
  (palette: Palette): Paint =>
  (role, text) => {
    if (!role) return text
    const fore = palette[`${role}_fore`]
    const back = palette[`${role}_back`]
    const codes = [
      ...(palette[`${role}_styles`] ?? []).map((style) => STYLE_CODES[style]),
      ...(fore ? [30 + COLOURS.indexOf(fore)] : []),
      ...(back ? [40 + COLOURS.indexOf(back)] : [])
    ]
    return codes.length > 0 ? `${codes.map((code) => `\x1b[${code}m`).join("")}${text}\x1b[0m` : text
  }
