import * as Effect from "effect/Effect"
import { parseRequirement } from "../../domain/requirement/requirement.ts"
import { print } from "../../services/Output.ts"
import { contextFile, obtainContext } from "../../workflows/resolving/context/obtainContext.ts"
import { explainPresence } from "../../workflows/resolving/context/why.ts"
import { requireSolved } from "../../workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import { checkSavedContextUse, INPUT_OPTION, RESOLVE_OPTIONS, resolveOptionsOf } from "./resolveOptions.ts"

export const whyCommand = (): ReeveCommand =>
  command("why", {
    summary: "Explain why a package is in a resolve, and why not at a newer version",
    examples: [
      ["reeve why python maya-2025 arnold", "Ask about python in the resolve of maya-2025 and arnold"],
      ["reeve why python", "Ask about it in the current context"]
    ],
    usage: "NAME [REQUEST...]",
    args: { subject: argument.required, request: argument.any },
    options: { input: INPUT_OPTION, ...RESOLVE_OPTIONS },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { subject, request } }) =>
      Effect.gen(function* () {
        const { name } = yield* parseRequirement(subject)
        const site = yield* loadSite
        const input = request.length > 0 ? options.input : yield* contextFile(site, options.input)
        if (input !== undefined) yield* checkSavedContextUse(site, options, request)
        const resolved = yield* obtainContext(site, input, resolveOptionsOf(options, request))
        yield* requireSolved(resolved)
        yield* print(`${yield* explainPresence(site, resolved.context, name)}\n`)
      })
  })
