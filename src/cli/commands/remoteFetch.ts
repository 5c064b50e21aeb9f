import * as Effect from "effect/Effect"
import { wantedBy } from "../../domain/remote/fetched.ts"
import { describeSize } from "../../domain/text/amounts.ts"
import { counted } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { obtainContext } from "../../workflows/resolving/context/obtainContext.ts"
import { type Fetched, fetchPayloads } from "../../workflows/resolving/payloads/fetchPayloads.ts"
import { requireSolved } from "../../workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import { UsageError } from "../syntax/usage.ts"
import { checkSavedContextUse, INPUT_OPTION, RESOLVE_OPTIONS, resolveOptionsOf } from "./resolveOptions.ts"

const describeOutcome = (fetched: ReadonlyArray<Fetched>, remote: number): Array<string> => {
  if (remote === 0) return ["The context has no remote package with files to fetch."]
  const size = describeSize(fetched.reduce((sum, each) => sum + each.size, 0))
  const others = remote - fetched.length
  return [
    ...fetched.map(({ name }) => `fetched ${name}`),
    fetched.length > 0
      ? `Fetched ${counted(fetched.length, "package")} of ${size}${others > 0 ? `, and had ${others} already` : ""}.`
      : `Fetched nothing, and had ${counted(remote, "package")} already.`
  ]
}

export const fetchCommand = (): ReeveCommand =>
  command("remote fetch", {
    summary: "Download the payloads of a request or a saved context ahead of time",
    examples: [["reeve remote fetch -i shot.rxt", "Download what a render job needs before it starts"]],
    usage: "[REQUEST...]",
    args: { words: argument.any },
    options: { input: INPUT_OPTION, ...RESOLVE_OPTIONS },
    run: ({ options, args: { words } }) =>
      Effect.gen(function* () {
        const site = yield* loadSite
        if (options.input !== undefined) yield* checkSavedContextUse(site, options, words)
        else if (words.length === 0)
          return yield* new UsageError({ problem: "give a request, or -i and a saved context" })
        const resolved = yield* obtainContext(site, options.input, resolveOptionsOf(options, words))
        yield* requireSolved(resolved)
        const { variants } = resolved.context
        const fetched = yield* fetchPayloads(site, variants, { alwaysTidies: true })
        yield* printLines(describeOutcome(fetched, wantedBy(variants).length))
      })
  })
