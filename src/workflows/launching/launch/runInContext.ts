// Running something in a context, and waiting for it.
import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { exactArgument } from "../../../domain/shell/quote.ts"
import { withChanges } from "../../../domain/text/expand.ts"
import { Process, ProcessError, type RunOptions } from "../../../services/Process.ts"
import { temporaryFolder } from "../../site/machine/contextFolders.ts"
import type { Site } from "../../site/site.ts"
import { findProgram } from "../../support/programs/programs.ts"
import { type LaunchOptions, prepareLaunch } from "./launch.ts"

const prepared = (site: Site, context: Context, options: LaunchOptions) =>
  Effect.flatMap(temporaryFolder(site), (folder) => prepareLaunch(folder, site, context, options))

/** On the caller's terminal. Gives the status. */
export const runInContext = (site: Site, context: Context, options: LaunchOptions, folder?: string) =>
  Effect.gen(function* () {
    const { argv, environ } = yield* prepared(site, context, options)
    return (yield* (yield* Process).run(argv, {
      environment: withChanges(site.environment, environ),
      folder,
      output: "terminal"
    })).status
  }).pipe(Effect.scoped)

/** A shell comes between only where the packages' commands need one. */
export const runProgram = (
  site: Site,
  context: Context,
  [name = "", ...args]: ReadonlyArray<string>,
  options: Omit<RunOptions, "environment">
) =>
  Effect.gen(function* () {
    const link = site.settings.link_environments
    const task = { _tag: "Program", argv: [name, ...args].map(exactArgument) } as const
    const processes = yield* Process
    const { argv, environ, interpreter } = yield* prepared(site, context, { task, shell: "bash", link })
    if (link || interpreter.needsShell())
      return yield* processes.run(argv, { ...options, environment: withChanges(site.environment, environ) })
    const environment = withChanges(site.environment, { ...environ, ...interpreter.differences() })
    const program = name.includes("/") ? name : yield* findProgram(name, [], environment.PATH ?? "")
    if (!program)
      return yield* new ProcessError({
        program: name,
        problem: "it is not on the context's PATH",
        hint: "check the request, and the packages' commands"
      })
    return yield* processes.run([program, ...args], { ...options, environment })
  }).pipe(Effect.scoped)
