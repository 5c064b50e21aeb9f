import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { writeRxt } from "../../domain/context/rxt.ts"
import type { InvalidFile } from "../../domain/errors.ts"
import { closingOperations, openingOperations } from "../../domain/rex/contextVariables.ts"
import { Interpreter } from "../../domain/rex/interpreter.ts"
import { setLiteral } from "../../domain/rex/operation.ts"
import { writeScript } from "../../domain/shell/script.ts"
import { planStartup, type Task } from "../../domain/shell/startup.ts"
import { joinPath } from "../../domain/text/path.ts"
import { Fs, type FsError } from "../Fs.ts"
import { Host } from "../Host.ts"
import { Process, type ProcessError } from "../Process.ts"
import { currentSeconds } from "../resolve/inputs.ts"
import { type ResolveFailed, requireSolved } from "../resolve/resolve.ts"
import type { Services, Site } from "../site/site.ts"
import { makeContextFolder } from "./contextFolders.ts"
import { findPathEnding, findShell } from "./findShell.ts"
import { runCommands } from "./runCommands.ts"

export interface LaunchOptions {
  readonly task: Task
  readonly shell?: string | undefined
  /** The absolute path of the file that the context was loaded from, which then serves as `REZ_RXT_FILE`. */
  readonly savedAs?: string | undefined
}

const launchFrom = (folder: string, site: Site, context: Context, { task, savedAs, shell: shellName }: LaunchOptions) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { settings } = site
    const shell = yield* findShell(settings, shellName)
    const ending = yield* findPathEnding(site, shell)
    const rxtFile = savedAs ?? joinPath(folder, "context.rxt")
    const contextFile = joinPath(folder, "context.sh")
    if (!savedAs) yield* fs.writeText(rxtFile, writeRxt(context))

    const interpreter = new Interpreter({
      parent: site.environment,
      settings,
      homeOf: (yield* Host).homeOf,
      repositories: [
        ...new Set(
          context.variants.flatMap(({ package: pkg, root, originalRoot }) =>
            root && originalRoot ? [pkg.location, root] : pkg.location
          )
        )
      ]
    })
    const opening = [
      setLiteral("REZ_RXT_FILE", rxtFile),
      setLiteral("REZ_CONTEXT_FILE", contextFile),
      ...openingOperations(context, settings, site.localRepository)
    ]
    for (const operation of opening) interpreter.apply(operation)
    const environ = yield* runCommands(site, context, interpreter)
    const closing = [
      ...closingOperations(context, settings, ending),
      setLiteral("REZ_SHELL_INIT_TIMESTAMP", `${yield* currentSeconds}`),
      setLiteral("REZ_SHELL_INTERACTIVE", task._tag === "Program" || task._tag === "Code" ? "0" : "1")
    ]
    for (const operation of closing) interpreter.apply(operation)

    const { files, argv, forwarded } = planStartup(task, { shell, settings, folder, contextFile })
    yield* fs.writeText(contextFile, writeScript(shell.name, interpreter.actions))
    for (const [path, text] of files) yield* fs.writeText(path, text)
    yield* (yield* Process).handOver({ argv, environ, forwarded })
  })

/** Writes the context as shell code and hands the process over to a shell that runs `task` in it. */
export const launch = (
  site: Site,
  context: Context,
  options: LaunchOptions
): Effect.Effect<void, ResolveFailed | InvalidFile | FsError | ProcessError, Services> =>
  Effect.gen(function* () {
    yield* requireSolved({ context })
    const fs = yield* Fs
    const folder = yield* makeContextFolder(site)
    yield* Effect.onError(launchFrom(folder, site, context, options), () => Effect.ignore(fs.remove(folder)))
  })
