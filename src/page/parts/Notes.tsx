import type { ComponentChildren } from "preact"
import type { Problem } from "../../domain/ui/replies.ts"
import type { Asked } from "../state/useReply.ts"

export const ProblemNote = ({ problem }: { problem: Problem }) => (
  <div class="note bad" role="alert">
    <pre>{problem.message}</pre>
    {problem.hint && <p class="muted">Hint: {problem.hint}</p>}
  </div>
)

export const Empty = ({ title, children }: { title: string; children?: ComponentChildren }) => (
  <div class="empty">
    <h2>{title}</h2>
    {children}
  </div>
)

interface AnswerProps<A> {
  to: Asked<A>
  /** What to say until the first answer comes. */
  waiting?: string
  children: (value: A) => ComponentChildren
}

/** The answer, or the error in its place. An older one stays, dimmed, until the next has come. */
export const Answer = <A,>({ to: { value, problem, warnings, isBusy }, waiting, children }: AnswerProps<A>) => (
  <div class="answer" aria-busy={isBusy}>
    {warnings.slice(0, 5).map((text) => (
      <p key={text} class="note warning">
        Warning: {text}
      </p>
    ))}
    {warnings.length > 5 && <p class="note warning">There are {warnings.length - 5} more warnings.</p>}
    {problem && <ProblemNote problem={problem} />}
    {value !== undefined && children(value)}
    {isBusy && value === undefined && !problem && <p class="waiting">{waiting ?? "Reading…"}</p>}
  </div>
)
