// What runtime/engine.sh and the resident engine say to each other. Both are of one build, so there is no version.
//
// A launcher writes lines to the engine's bell, a named pipe. Its `call` names two pipes of its own, which the engine
// opens through /proc: one holds the request, and the other takes the replies. No other user can open either.
import type { Environment } from "../text/expand.ts"

export type Ring =
  | {
      readonly kind: "call"
      readonly pid: number
      readonly bell: number
      readonly request: number
      readonly reply: number
    }
  /** It has written the output, or started the program, that it was last sent. */
  | { readonly kind: "done"; readonly pid: number }
  | { readonly kind: "ended"; readonly pid: number; readonly worker: number; readonly status: number }

export const readRing = (line: string): Ring | undefined => {
  if (!/^[a-z]+(?: \d{1,9})+$/.test(line)) return undefined
  const [kind, ...words] = line.split(" ")
  const [pid = 0, first = 0, second = 0, third = 0] = words.map(Number)
  if (kind === "call") return { kind, pid, bell: first, request: second, reply: third }
  if (kind === "ended") return { kind, pid, worker: first, status: second }
  return kind === "done" ? { kind, pid } : undefined
}

export interface Request {
  readonly args: ReadonlyArray<string>
  /** With the variables by which bin/reeve describes its process. */
  readonly variables: Environment
  /** Those of the three standard descriptors that are terminals. */
  readonly terminals: ReadonlyArray<number>
}

/** Fields end in NUL: the terminals, the number of arguments, the arguments, and the variables. */
export const readRequest = (text: string): Request | undefined => {
  const [terminals = "", count = "", ...rest] = text.split("\0")
  if (rest.pop() !== "" || !/^\d+$/.test(count)) return undefined
  const pairs = rest.slice(Number(count)).map((entry) => {
    const split = entry.indexOf("=")
    return [entry.slice(0, split), entry.slice(split + 1)]
  })
  const variables: Environment = Object.fromEntries(pairs)
  if (!variables._REEVE_PID) return undefined
  return { args: rest.slice(0, Number(count)), variables, terminals: [...terminals.slice(1)].map(Number) }
}

const REPLY_LETTERS = {
  /** With the engine's pid. */
  accepted: "a",
  /** The launcher must run the command by itself. */
  declined: "n",
  working: "w",
  output: "o",
  errors: "e",
  /** With a number for the worker, and the code that starts it. */
  python: "p",
  /** That worker has ended. */
  forget: "f",
  detach: "d",
  /** With the exit status, and the code that launches the user's program. */
  exit: "x"
} as const

export type Reply = keyof typeof REPLY_LETTERS

const hexOf = (text: string): string =>
  Array.from(new TextEncoder().encode(text), (byte) => `\\x${byte.toString(16).padStart(2, "0")}`).join("")

/** bash counts characters by its locale, so text travels as ASCII, in the escapes of `printf %b`. */
const escaped = (text: string): string => text.replace(/[^\n -[\]-~]+/g, hexOf)

/** A letter, a length, the text and a full stop. */
const framed = (reply: Reply, ascii: string): string =>
  `${REPLY_LETTERS[reply]}${`${ascii.length + 1}`.padStart(9, "0")}${ascii}.`

export const writeReply = (reply: Reply, text = ""): string => framed(reply, escaped(text))

/** A pipe takes so much in one piece, which bash can then read with no timeout. With one, it reads ten times slower. */
const LONGEST_PIECE = 4000

export const writePieces = (reply: "output" | "errors", text: string): Array<string> => {
  const ascii = escaped(text)
  const pieces: Array<string> = []
  for (let start = 0; start < ascii.length; ) {
    const whole = ascii.slice(start, start + LONGEST_PIECE)
    const cut = whole.indexOf("\\", LONGEST_PIECE - 3)
    const piece = cut < 0 ? whole : whole.slice(0, cut)
    pieces.push(framed(reply, piece))
    start += piece.length
  }
  return pieces
}
