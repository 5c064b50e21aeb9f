// Values are written for sh. Shells with another syntax need them taken apart.
import type { Text } from "../rex/operation.ts"

export type Piece = readonly [kind: "text" | "variable" | "command" | "form", text: string]

const EXPANSION =
  /\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)\}|`([^`]*)`|\$\(((?:[^()]|\([^()]*\))*)\)|(\$\{[A-Za-z_][^{}]*\})/
const KINDS = ["text", "variable", "variable", "command", "command", "form"] as const

/** A `form` is any other `${...}`, whole. */
export const piecesOf = (text: Text): Array<Piece> =>
  text.flatMap(([isLiteral, part]) =>
    (isLiteral ? [part] : part.split(EXPANSION)).flatMap(
      (piece, i): Array<Piece> => (piece ? [[KINDS[i % KINDS.length] as Piece[0], piece]] : [])
    )
  )
