import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { resolveData } from "../../domain/context/summary.ts"
import { packageName } from "../../domain/package/package.ts"
import { columns } from "../../domain/text/words.ts"
import { Output } from "../../services/Output.ts"
import { type Resolved, requireSolved, resolve } from "../../services/resolve/resolve.ts"
import { loadSite } from "../../services/site/loadSite.ts"
import { ANY_NUMBER, type CommandSpec, command, option } from "../options.ts"
import { RESOLVE_OPTIONS, resolveOptionsOf } from "../resolveOptions.ts"

const asJson = ({ context, diagnosis }: Resolved): string => {
  const failure = diagnosis && {
    message: context.failureDescription,
    reason: diagnosis.reason,
    hint: diagnosis.hint ?? null
  }
  return `${JSON.stringify({ ...resolveData(context), ...failure }, null, 2)}\n`
}

const asTable = ({ variants, ephemerals }: Context): string =>
  columns([
    ...variants.map(({ package: pkg, root }) => [packageName(pkg), root ?? ""]),
    ...ephemerals.map(({ text }) => [text])
  ])
    .map((row) => `${row}\n`)
    .join("")

export const resolveCommand = (): CommandSpec =>
  command({
    summary: "Print the packages that a request resolves to, in the order that their commands run",
    usage: "REQUEST...",
    words: ANY_NUMBER,
    options: { json: option("flag", "--json", "Print the resolve as JSON"), ...RESOLVE_OPTIONS },
    printsData: () => true,
    run: ({ options, words }) =>
      Effect.gen(function* () {
        const resolved = yield* resolve(yield* loadSite, resolveOptionsOf(options, words))
        yield* (yield* Output).print(options.json ? asJson(resolved) : asTable(resolved.context))
        yield* requireSolved(resolved)
      })
  })
