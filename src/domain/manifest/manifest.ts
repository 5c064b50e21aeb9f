import * as Either from "effect/Either"
import { shownUrl } from "../text/credentials.ts"
import { quoted } from "../text/words.ts"
import { type Dialect, readWords, type Worded } from "./flags.ts"
import { type LogicalLine, logicalLines, type Span, splitWords, type Word } from "./lines.ts"
import { isRequest, type Request, requestOf } from "./request.ts"
import { type InvalidSource, invalidAt, type ManifestSource, type Place, sourceOf } from "./source.ts"

export interface RequirementLine {
  readonly _tag: "Requirement"
  readonly source: ManifestSource
  readonly words: ReadonlyArray<Word>
  readonly valueAt: Worded["valueAt"]
}

type Content =
  | RequirementLine
  | { readonly _tag: "Request"; readonly request: Request }
  | { readonly _tag: "Header"; readonly name: string; readonly value: string; readonly span: Span }
  | { readonly _tag: "Variable"; readonly name: string; readonly value: string }
  /** `argument` is Python code, or the path of an include. */
  | { readonly _tag: "If" | "Elif" | "Else" | "Endif" | "Set" | "Include"; readonly argument: string }

/** `end` is the offset just past its line end. */
export type Line = Content & { readonly place: Place; readonly end: number }

/** Reading one runs nothing. Its conditions are known to be balanced. */
export interface Manifest {
  readonly file: string
  readonly text: string
  readonly dialect: Dialect | undefined
  readonly lines: ReadonlyArray<Line>
}

const DIRECTIVES = new Map(
  Object.entries({
    if: "If",
    elif: "Elif",
    else: "Else",
    endif: "Endif",
    set: "Set",
    eval: "Set",
    expr: "Set",
    include: "Include"
  } as const)
)

const directive = (text: string): Either.Either<Content, string> => {
  const [, word = "", rest = ""] = /^%\s*([a-z]*)\s*(.*)$/s.exec(text) ?? []
  const _tag = DIRECTIVES.get(word)
  if (!_tag) return Either.left(`${quoted(text)} is none of % if, elif, else, endif, set and include`)
  const argument = _tag === "Set" || _tag === "Include" ? rest : rest.replace(/:$/, "").trimEnd()
  const isBare = _tag === "Else" || _tag === "Endif"
  if (isBare !== (argument === ""))
    return Either.left(`% ${word} ${isBare ? "takes nothing" : "needs something"} after it`)
  return Either.right({ _tag, argument })
}

const contentOf = (
  line: LogicalLine,
  place: Place,
  dialect: Dialect | undefined
): Either.Either<Content, InvalidSource> => {
  const { text } = line
  const invalid = invalidAt(place)
  if (text.startsWith("%")) return Either.mapLeft(directive(text), invalid)
  const [, name = "", sign, value = ""] = /^(\w+)(=)(\S.*)$/s.exec(text) ?? /^([\w-]+)(:)\s+(.*)$/s.exec(text) ?? []
  if (sign === "=") return Either.right({ _tag: "Variable", name, value })
  if (sign === ":") {
    const capitalised = name.toLowerCase().replace(/(?<=^|-)./g, (letter) => letter.toUpperCase())
    return Either.right({
      _tag: "Header",
      name: capitalised,
      value,
      span: line.spanOf(text.length - value.length, text.length)
    })
  }
  return Either.gen(function* () {
    const words = yield* Either.mapLeft(splitWords(line), invalid)
    const [worded, second] = (yield* Either.mapLeft(
      readWords(
        words.map((word) => word.value),
        dialect
      ),
      invalid
    )) as [Worded, Worded?]
    if (!second && isRequest(worded)) return { _tag: "Request", request: yield* requestOf(worded, place) }
    if (second)
      return yield* Either.left(invalid(`a line takes one URL, and ${quoted(shownUrl(second.url))} is a second`))
    return { _tag: "Requirement", source: yield* sourceOf(worded, place), words, valueAt: worded.valueAt }
  })
}

const imbalanceOf = (lines: ReadonlyArray<Line>): InvalidSource | undefined => {
  const open: Array<{ place: Place; hasElse: boolean }> = []
  for (const { _tag, place } of lines) {
    if (_tag === "If") open.push({ place, hasElse: false })
    if (_tag !== "Elif" && _tag !== "Else" && _tag !== "Endif") continue
    const innermost = open.at(-1)
    if (!innermost) return invalidAt(place)(`this % ${_tag.toLowerCase()} has no % if`)
    if (_tag === "Endif") open.pop()
    else if (innermost.hasElse) return invalidAt(place)(`this % ${_tag.toLowerCase()} follows the % else`)
    else innermost.hasElse = _tag === "Else"
  }
  return open[0] && invalidAt(open.at(-1)?.place)("this % if has no % endif")
}

export const parseManifest = (
  file: string,
  text: string,
  dialect: Dialect | undefined
): Either.Either<Manifest, InvalidSource> => {
  const parsed = logicalLines(text).map((line) => {
    const place = { file, line: line.number }
    return Either.map(contentOf(line, place, dialect), (content): Line => ({ ...content, place, end: line.end }))
  })
  return Either.flatMap(Either.all(parsed), (lines) => {
    const imbalance = imbalanceOf(lines)
    return imbalance ? Either.left(imbalance) : Either.right({ file, text, dialect, lines })
  })
}

/** Those of every branch. */
export const requirementLines = ({ lines }: Manifest): Array<RequirementLine> =>
  lines.filter((line) => line._tag === "Requirement")
