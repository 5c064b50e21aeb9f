// The views of `reeve context` that run the packages' commands, or read a second context.
import * as Effect from "effect/Effect"
import { ownValue } from "../../domain/collections/records.ts"
import type { Context } from "../../domain/context/context.ts"
import { differencesBetween } from "../../domain/context/difference.ts"
import type { Operation } from "../../domain/rex/operation.ts"
import { setLiteral } from "../../domain/rex/operation.ts"
import { provenanceOf } from "../../domain/rex/provenance.ts"
import { SHELL_NAMES } from "../../domain/shell/shell.ts"
import { table } from "../../domain/text/words.ts"
import { print, printLines } from "../../services/Output.ts"
import { compareContexts } from "../../workflows/inspecting/contexts/compare.ts"
import { lastingPath } from "../../workflows/launching/launch/enter.ts"
import { findShell } from "../../workflows/launching/launch/findShell.ts"
import { interpretContext } from "../../workflows/launching/launch/interpret.ts"
import { withCachedRoots } from "../../workflows/launching/packageCache/useCache.ts"
import { say } from "../../workflows/site/messages.ts"
import type { Site } from "../../workflows/site/site.ts"
import { findProgram } from "../../workflows/support/programs/programs.ts"
import type { Values } from "../syntax/option.ts"
import { type INTERPRET_OPTIONS, renderInterpreted } from "./interpretOptions.ts"
import { printJson } from "./json.ts"

type Options = Values<typeof INTERPRET_OPTIONS> & { readonly json: boolean }

const interpreted = (site: Site, context: Context, { noEnv }: Options, first: ReadonlyArray<Operation> = []) =>
  Effect.gen(function* () {
    const seen = noEnv ? { ...site, environment: {} } : site
    // The shell gives only the system's folders, and need not be the one that the code is for.
    const shell = yield* findShell(site)
    const { interpreter } = yield* interpretContext(seen, yield* withCachedRoots(site, context), shell, first)
    return { interpreter, shell, inherited: seen.environment as Site["environment"] }
  })

/** Shell code makes the context the current one, if its file can be read again. */
export const showInterpreted = (site: Site, context: Context, path: string, options: Options) =>
  Effect.gen(function* () {
    const format = options.json ? "json" : options.format
    const isCode = format === undefined || SHELL_NAMES.some((name) => name === format)
    const file = isCode ? yield* lastingPath(path) : undefined
    const first: Array<Operation> = file ? [setLiteral("REZ_RXT_FILE", file)] : []
    const { interpreter, shell } = yield* interpreted(site, context, options, first)
    yield* print(renderInterpreted(interpreter, format ?? shell.name, options.style))
  })

/** As in rez, a program that is not found leaves the status 0. */
export const showWhich = (site: Site, context: Context, options: Options, program: string) =>
  Effect.gen(function* () {
    const path = yield* findProgram(
      program,
      [],
      (yield* interpreted(site, context, options)).interpreter.get("PATH") ?? ""
    )
    if (options.json) return yield* printJson(path ?? null)
    yield* path ? printLines([path]) : say(`${program} is not on the context's PATH`)
  })

export const showVariable = (site: Site, context: Context, options: Options, name: string) =>
  Effect.gen(function* () {
    const { interpreter, inherited } = yield* interpreted(site, context, options)
    const { entries, overridden } = provenanceOf(name, interpreter.changes, ownValue(inherited, name))
    if (options.json) return yield* printJson({ name, value: interpreter.get(name) ?? null, entries, overridden })
    if (entries.length + overridden.length === 0) return yield* say(`neither the context nor the caller sets ${name}`)
    const rows = [...entries, ...overridden].map(({ value, from, how }, i) => [
      value,
      from,
      how,
      i < entries.length || how === "unset" ? "" : "(overridden)"
    ])
    yield* printLines(table(["ENTRY", "FROM", "BY", ""], rows))
  })

export const showDifferences = (
  site: Site,
  first: Context,
  second: Context,
  headings: readonly [string, string],
  json: boolean
) =>
  Effect.flatMap(compareContexts(site, first, second, headings), (lines) =>
    json
      ? printJson(
          differencesBetween(first, second).map(({ name, change, from, to }) => ({
            name,
            change,
            from: from?.version.text ?? null,
            to: to?.version.text ?? null
          }))
        )
      : printLines(lines)
  )
