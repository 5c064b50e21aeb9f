import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { resolveData } from "../../domain/context/summary.ts"
import type { ErrorCode } from "../../domain/errors/codes.ts"
import { packageName } from "../../domain/package/package.ts"
import { providerNames, wantedName } from "../../domain/solver/provided.ts"
import { columns } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { type Resolved, requireSolved, resolve } from "../../workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { printJson } from "./json.ts"
import { RESOLVE_OPTIONS, resolveOptionsOf } from "./resolveOptions.ts"

const asData = ({ context, diagnosis }: Resolved) => {
  const failure = diagnosis && {
    code: "resolve-failed" satisfies ErrorCode,
    message: context.failureDescription,
    reason: diagnosis.reason,
    hint: diagnosis.hint ?? null
  }
  return { ...resolveData(context), ...failure }
}

const asTable = ({ variants, ephemerals, provided = [] }: Context): Array<string> =>
  columns([
    ...variants.map(({ package: pkg, root }) => [packageName(pkg), root ?? ""]),
    ...provided.map((each) => [wantedName(each), `(provided by ${providerNames(each)})`]),
    ...ephemerals.map(({ text }) => [text])
  ])

export const resolveCommand = (): ReeveCommand =>
  command("resolve", {
    summary: "Print the packages that a request resolves to",
    examples: [
      ["reeve resolve maya-2025 arnold", "See which versions you would get, in the order that their commands run"],
      ["reeve resolve maya --time=-7d --json", "Resolve as of a week ago, for a script"]
    ],
    usage: "REQUEST...",
    args: { words: argument.any },
    options: { json: option.flag("--json", "Print the resolve as JSON"), ...RESOLVE_OPTIONS },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { words } }) =>
      Effect.gen(function* () {
        const resolved = yield* resolve(yield* loadSite, resolveOptionsOf(options, words))
        yield* options.json ? printJson(asData(resolved)) : printLines(asTable(resolved.context))
        yield* requireSolved(resolved)
      })
  })
