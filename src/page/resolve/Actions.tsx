import { useState } from "preact/hooks"
import { baseName } from "../../domain/text/path.ts"
import type { Problem, ResolveReply } from "../../domain/ui/replies.ts"
import { queryOf, type Source } from "../../domain/ui/source.ts"
import { Link } from "../parts/Link.tsx"
import { ProblemNote } from "../parts/Notes.tsx"
import { ask } from "../state/useReply.ts"

const saveAs = (name: string, text: string): void => {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }))
  Object.assign(document.createElement("a"), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href))
}

const fileNameOf = ({ context, request = "" }: Source): string =>
  context ? baseName(context) : `${/\w[\w.]*/.exec(request)?.[0] ?? "context"}.rxt`

export const Actions = ({ source, reply, isBusy }: { source: Source; reply: ResolveReply; isBusy: boolean }) => {
  const { commandLine, saved } = reply
  const [outcome, setOutcome] = useState<{ commandLine: string; isCopied?: boolean; problem?: Problem }>()
  const { isCopied, problem } = outcome?.commandLine === commandLine ? outcome : {}
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(commandLine)
      setOutcome({ commandLine, isCopied: true })
    } catch {
      setOutcome({
        commandLine,
        problem: { message: commandLine, hint: "the browser would not copy this, so select it" }
      })
    }
  }
  const download = async () => {
    const answer = await ask("rxt", source)
    if ("value" in answer) saveAs(fileNameOf(source), answer.value)
    else setOutcome({ commandLine, problem: answer.problem })
  }
  return (
    <>
      <div class="actions">
        <button type="button" title={commandLine} disabled={isBusy} onClick={copy} aria-live="polite">
          {isCopied ? "Copied" : "Copy command"}
        </button>
        <button type="button" onClick={download}>
          Download .rxt
        </button>
        {!reply.failure && (
          <Link
            class="button"
            view="compare"
            query={{ ...queryOf(source, "a."), ...queryOf(saved?.source ?? source, "b.") }}
          >
            {saved ? "Compare with today" : "Compare"}
          </Link>
        )}
      </div>
      {problem && <ProblemNote problem={problem} />}
    </>
  )
}
