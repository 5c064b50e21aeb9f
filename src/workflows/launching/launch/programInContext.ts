// A caller's own program in a context, with or without waiting for it.
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { Context } from "../../../domain/context/context.ts"
import { exactArgument } from "../../../domain/shell/quote.ts"
import { withChanges } from "../../../domain/text/expand.ts"
import { Fs } from "../../../services/Fs.ts"
import { Process, ProcessError, type Running, runToEnd, type StartOptions } from "../../../services/Process.ts"
import { fetchPayloads } from "../../resolving/payloads/fetchPayloads.ts"
import { keepFolderFor, makeContextFolder, temporaryFolder } from "../../site/machine/contextFolders.ts"
import type { Site } from "../../site/site.ts"
import { findProgram } from "../../support/programs/programs.ts"
import { prepareLaunch } from "./launch.ts"

export type ProgramOptions = Omit<StartOptions, "environment">

/** A shell comes between only where the packages' commands need one, and gives way to the program where it can. */
const prepareProgram = (scripts: string, site: Site, context: Context, [name = "", ...args]: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const link = site.settings.link_environments
    const task = { _tag: "Program", argv: [name, ...args].map(exactArgument) } as const
    const { argv, environ, interpreter } = yield* prepareLaunch(
      scripts,
      site,
      context,
      { task, shell: "bash", link },
      true
    )
    if (link || interpreter.needsShell()) return { argv, environment: withChanges(site.environment, environ) }
    const environment = withChanges(site.environment, { ...environ, ...interpreter.differences() })
    const program = name.includes("/") ? name : yield* findProgram(name, [], environment.PATH ?? "")
    if (program) return { argv: [program, ...args], environment }
    return yield* new ProcessError({
      program: name,
      problem: "it is not on the context's PATH",
      hint: "check the request, and the packages' commands"
    })
  })

const starting = (argv: ReadonlyArray<string>, options: StartOptions) =>
  Effect.flatMap(
    Process,
    (processes) =>
      processes.start?.(argv, options) ??
      new ProcessError({
        program: argv[0] ?? "",
        problem: "this Process layer can neither give a program input nor leave it running",
        hint: "add `start` to the layer"
      })
  )

export const runProgram = (site: Site, context: Context, words: ReadonlyArray<string>, options: ProgramOptions) =>
  Effect.gen(function* () {
    const { argv, environment } = yield* prepareProgram(yield* temporaryFolder(site), site, context, words)
    // A layer's `run` may be older than `input`, and would drop it.
    if (options.input !== undefined) return yield* runToEnd(starting(argv, { ...options, environment }))
    const output = typeof options.output === "object" ? { ...options.output, echo: false } : options.output
    return yield* (yield* Process).run(argv, { environment, folder: options.folder, output, isLaunch: true })
  }).pipe(Effect.scoped)

/** The launch's scripts last as long as the program. A detached one's are left for a later launch to remove. */
export const startProgram = (site: Site, context: Context, words: ReadonlyArray<string>, options: ProgramOptions) =>
  Effect.uninterruptibleMask((restore) =>
    Effect.gen(function* () {
      const scripts = yield* makeContextFolder(site)
      const removal = Effect.ignore((yield* Fs).remove(scripts))
      const running = yield* restore(prepareProgram(scripts, site, context, words)).pipe(
        Effect.flatMap(({ argv, environment }) => starting(argv, { ...options, environment })),
        Effect.onError(() => removal)
      )
      yield* keepFolderFor(scripts, running.pid)
      yield* Effect.ignore(fetchPayloads(site, context.variants, { pid: running.pid }))
      if (options.detach) return running
      const tidying = yield* Effect.forkDaemon(Effect.ensuring(Effect.exit(running.wait()), removal))
      return { ...running, wait: () => Effect.andThen(Fiber.await(tidying), running.wait()) } satisfies Running
    }).pipe(
      // Nobody gets the handle of a start that was interrupted, so nobody else could stop it.
      Effect.tap((running) => Effect.onInterrupt(restore(Effect.yieldNow()), () => Effect.ignore(running.kill())))
    )
  )
