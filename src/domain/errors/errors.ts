import * as Data from "effect/Data"
import type { Hint, Reason } from "../explain/reason.ts"
import { withoutSecrets } from "../text/credentials.ts"
import { quoted } from "../text/words.ts"
import type { RefusalCode } from "./codes.ts"

/** What every error has. */
export interface Failure {
  readonly _tag: string
  readonly message: string
  readonly hint?: string | undefined
  /** Optional only so that a user's own errors still fit. */
  readonly code?: string
}

/** Several problems as one message, in which each is printed as an error of its own. */
export const severalProblems = (problems: ReadonlyArray<string>): string => problems.join("\nerror: ")

/** Text that is not what it has to be: a version, a request, a filter rule, a time. */
export class InvalidText extends Data.TaggedError("InvalidText")<{
  readonly kind: string
  readonly text: string
  readonly problem: string
  readonly hint: string
}> {
  readonly code = "invalid-text"
  override get message(): string {
    return `${quoted(this.text)} is not a valid ${this.kind}: ${this.problem}`
  }
}

/** A fault in something that a user wrote, with the place to look. */
export class InvalidFile extends Data.TaggedError("InvalidFile")<{
  readonly file: string
  readonly line?: number | undefined
  readonly problem: string
  readonly hint: string
}> {
  readonly code = "invalid-file"
  override get message(): string {
    return `${this.file}${this.line ? `, line ${this.line}` : ""}: ${this.problem}`
  }
}

/** Things are not in a state that allows what was asked. */
export class Refusal extends Data.TaggedError("Refusal")<{
  readonly code: RefusalCode
  readonly problem: string
  readonly hint: string
}> {
  constructor(facts: { readonly code?: RefusalCode; readonly problem: string; readonly hint: string }) {
    super({ ...facts, code: facts.code ?? "refused" })
  }
  override get message(): string {
    return withoutSecrets(this.problem)
  }
}

/** A request that has no answer. The description says why. */
export class ResolveFailed extends Data.TaggedError("ResolveFailed")<{
  readonly description: string
  readonly hint: string | undefined
  /** The description as data. A saved context does not keep it. */
  readonly reason?: Reason | undefined
  /** The hint as data. */
  readonly suggestion?: Hint | undefined
}> {
  readonly code = "resolve-failed"
  override get message(): string {
    return this.description
  }
}
