// Writes the scripts of a launch, and hands the first of them to bin/reeve, which becomes the shell.
import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { writeRxt } from "../../../domain/context/rxt.ts"
import type { InvalidFile, Refusal, ResolveFailed } from "../../../domain/errors/errors.ts"
import type { Interpreter } from "../../../domain/rex/interpreter.ts"
import { type Operation, setLiteral } from "../../../domain/rex/operation.ts"
import { quoteLiteral } from "../../../domain/shell/quote.ts"
import { dialectOf, writeScript } from "../../../domain/shell/script.ts"
import { isMangled, type Task } from "../../../domain/shell/shell.ts"
import { reachOf } from "../../../domain/shell/takeover.ts"
import { withChanges } from "../../../domain/text/expand.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Process, type ProcessError } from "../../../services/Process.ts"
import { requireSolved } from "../../resolving/resolve/resolve.ts"
import { currentSeconds } from "../../site/machine/clock.ts"
import { makeContextFolder } from "../../site/machine/contextFolders.ts"
import { debug, isDebugging } from "../../site/messages.ts"
import type { Services, Site } from "../../site/site.ts"
import { inTerminalWindow, relayed, startEngineBehind } from "./apart.ts"
import { findShell } from "./findShell.ts"
import { interpretContext } from "./interpret.ts"
import { linkedActions } from "./linkedPaths.ts"

export interface LaunchOptions {
  readonly task: Task
  readonly shell?: string | undefined
  /** The absolute path of the file that the context was loaded from, which then serves as `REZ_RXT_FILE`. */
  readonly savedAs?: string | undefined
  /** Set before the packages' commands, which can so read them. */
  readonly variables?: Readonly<Record<string, string>>
  /** Gets the variables that are set before it, and gives operations to follow them. */
  readonly beforePackages?: (
    variables: Readonly<Record<string, string>>
  ) => Effect.Effect<ReadonlyArray<Operation>, InvalidFile>
  /** Where to write the context's shell code, if not in the launch's folder. */
  readonly contextFile?: string | undefined
  readonly afterPackages?: (interpreter: Interpreter) => Effect.Effect<void, InvalidFile, Services>
  readonly link?: boolean
  readonly norc?: boolean
  readonly detached?: boolean
  readonly newSession?: boolean
  /** A program and its arguments, between spaces, that starts the shell. */
  readonly preCommand?: string | undefined
}

/** Writes the files of a launch into `folder`, and gives the command that starts it. `isHandedOver` if no reeve waits for it. */
export const prepareLaunch = (
  folder: string,
  site: Site,
  context: Context,
  options: LaunchOptions,
  isHandedOver = false
) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { settings } = site
    const { task, savedAs, norc } = options
    const shell = yield* findShell(site, options.shell)
    const { extension, startup } = dialectOf(shell.name)
    const rxtFile = savedAs ?? joinPath(folder, "context.rxt")
    const contextFile = options.contextFile ?? joinPath(folder, `context.${extension}`)
    if (!savedAs) yield* fs.writeText(rxtFile, writeRxt(context))

    const variables = { REZ_RXT_FILE: rxtFile, REZ_CONTEXT_FILE: contextFile, ...options.variables }
    const first = Object.entries(variables).map(([name, value]) => setLiteral(name, value))
    if (options.beforePackages) first.push(...(yield* options.beforePackages(variables)))
    const { interpreter, environ } = yield* interpretContext(site, context, shell, first)
    if (options.afterPackages) yield* options.afterPackages(interpreter)
    interpreter.apply(setLiteral("REZ_SHELL_INIT_TIMESTAMP", `${yield* currentSeconds}`))
    interpreter.apply(setLiteral("REZ_SHELL_INTERACTIVE", task._tag === "Program" || task._tag === "Code" ? "0" : "1"))
    const actions = options.link ? yield* linkedActions(site, context, interpreter) : interpreter.actions
    yield* fs.writeText(contextFile, writeScript(shell.name, actions))

    const reach = isHandedOver ? reachOf(task, actions) : "shell"
    const takeover = typeof reach === "object" ? reach : undefined
    const { files, argv } = startup(task, { shell, settings, folder, contextFile, norc, takeover })
    for (const [path, lines] of Object.entries(files)) {
      if (parentFolder(path) !== folder) yield* fs.makeFolder(parentFolder(path))
      yield* fs.writeText(path, `${lines.join("\n")}\n`)
    }
    if (isDebugging(settings, "debug_shell_startup")) {
      const shown = Object.entries(files).flatMap(([path, lines]) => [`${path}:`, ...lines.map((line) => `  ${line}`)])
      yield* debug(settings, "debug_shell_startup", [argv.map(quoteLiteral).join(" "), ...shown].join("\n"))
    }
    return { argv, environ, interpreter, needsRelay: reach === "relay" }
  })

const launchFrom = (folder: string, site: Site, context: Context, options: LaunchOptions) =>
  Effect.gen(function* () {
    const processes = yield* Process
    const { task } = options
    const { argv: shellArgv, environ, needsRelay } = yield* prepareLaunch(folder, site, context, options, true)
    const argv = [...(options.preCommand?.match(/\S+/g) ?? []), ...shellArgv]
    if (options.detached)
      return yield* processes.detach(yield* inTerminalWindow(site, argv), withChanges(site.environment, environ))
    const forwarded = task._tag === "Program" && task.argv.some(isMangled) ? task.argv.length : 0
    const group = options.newSession ? "own-group" : "same-group"
    const isRelayed = options.newSession || needsRelay
    yield* processes.handOver({ argv: isRelayed ? yield* relayed(group, argv) : argv, environ, forwarded })
  })

/** Writes the context as shell code and hands the process over to a shell that runs `task` in it. */
export const launch = (
  site: Site,
  context: Context,
  options: LaunchOptions
): Effect.Effect<void, ResolveFailed | InvalidFile | FsError | ProcessError | Refusal, Services> =>
  Effect.gen(function* () {
    yield* requireSolved({ context })
    const fs = yield* Fs
    const folder = yield* makeContextFolder(site)
    yield* Effect.onError(launchFrom(folder, site, context, options), () => Effect.ignore(fs.remove(folder)))
    if (site.settings.resident_engine) yield* startEngineBehind(site)
  })
