import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import type { Patch } from "../../../domain/context/patch.ts"
import { exactArgument } from "../../../domain/shell/quote.ts"
import type { Task } from "../../../domain/shell/shell.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { describeResolve } from "../../resolving/context/describe.ts"
import { obtainContext, patchContext } from "../../resolving/context/obtainContext.ts"
import { saveContext } from "../../resolving/context/savedContext.ts"
import { contextGraph } from "../../resolving/graph/contextGraph.ts"
import { showGraph } from "../../resolving/graph/pictures.ts"
import type { ResolveOptions } from "../../resolving/resolve/inputs.ts"
import { requireSolved } from "../../resolving/resolve/resolve.ts"
import { warn, warnsOf } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, statIfAny, userPath } from "../../support/files/files.ts"
import { throughPackageCache } from "../packageCache/useCache.ts"
import { type LaunchOptions, launch } from "./launch.ts"

export interface EnterOptions extends ResolveOptions {
  /** A saved context to use in place of a resolve. */
  readonly input?: string | undefined
  /** Where to save the context in place of a launch. */
  readonly output?: string | undefined
  readonly program?: ReadonlyArray<string> | undefined
  readonly command?: string | undefined
  readonly stdin?: boolean
  readonly shell?: string | undefined
  readonly rcfile?: string | undefined
  readonly norc?: boolean
  readonly quiet?: boolean
  readonly failGraph?: boolean
  /** The request changes that of `input`, or of the caller's context. */
  readonly patch?: Patch | undefined
  /** The program's arguments are passed as they are, with no `$` forms expanded. */
  readonly exact?: boolean
  /** By default `link_environments`. */
  readonly link?: boolean | undefined
  readonly afterPackages?: LaunchOptions["afterPackages"]
  readonly detached?: boolean
  readonly newSession?: boolean
  readonly preCommand?: string | undefined
}

export const taskOf = (site: Site, context: Context, options: Partial<EnterOptions>) =>
  Effect.gen(function* () {
    const host = yield* Host
    const hasCommand = options.program !== undefined || options.command !== undefined
    const interactive = !hasCommand && !options.stdin && (options.detached || host.stdinIsTerminal())
    const overridden = [
      options.stdin && hasCommand && "--stdin is overridden by the command",
      options.rcfile && options.norc && "--rcfile is overridden by --norc"
    ]
    for (const text of warnsOf(site.settings, "warn_shell_startup") ? overridden : [])
      if (text) yield* warn(site.settings, text)
    if (options.rcfile && !interactive) yield* warn(site.settings, "--rcfile is read only by an interactive shell")
    if (options.program)
      return {
        _tag: "Program",
        argv: options.exact ? options.program.map(exactArgument) : options.program
      } satisfies Task
    if (options.command !== undefined) return { _tag: "Code", code: options.command } satisfies Task
    if (!interactive) return { _tag: "Stdin" } satisfies Task
    const rcfile = options.norc ? null : options.rcfile && (yield* userPath(options.rcfile))
    if (rcfile) yield* (yield* Fs).readBytes(rcfile)
    const quiet = options.quiet || site.settings.quiet
    const welcome = quiet ? "" : `\nThis shell is configured by reeve.\n\n${yield* describeResolve(site, context)}\n`
    return { _tag: "Interactive", rcfile, welcome } satisfies Task
  })

/** A pipe cannot be read a second time, so only a real file can serve as `REZ_RXT_FILE`. */
export const lastingPath = (input: string) =>
  Effect.gen(function* () {
    const path = yield* fromWorkingFolder(input)
    const stat = yield* statIfAny(path)
    return input !== "-" && stat?.kind === "file" && !path.startsWith("/dev/") ? path : undefined
  })

/** Trouble with the picture must not take the place of the failure itself. */
export const showFailure = (site: Site, context: Context) =>
  contextGraph(site, context).pipe(
    Effect.flatMap((graph) => showGraph(site, graph)),
    Effect.catchAll((error) => warn(site.settings, error.message))
  )

const withPayloads = (site: Site, context: Context, options: Partial<EnterOptions>) =>
  throughPackageCache(site, {
    ...context,
    packageCaching: context.packageCaching && !options.noPackageCache,
    packageCacheAsync: options.packageCacheMode ? options.packageCacheMode === "async" : context.packageCacheAsync
  })

/** Launches in a context that is at hand. */
export const enterContext = (site: Site, context: Context, options: Partial<EnterOptions>, savedAs?: string) =>
  Effect.gen(function* () {
    const cached = yield* withPayloads(site, context, options)
    yield* launch(site, cached, {
      ...options,
      link: options.link ?? site.settings.link_environments,
      task: yield* taskOf(site, cached, options),
      savedAs
    })
  })

/** `reeve env`: resolves or loads a context, then saves it or launches in it. */
export const enter = (site: Site, options: EnterOptions) =>
  Effect.gen(function* () {
    const { input, output, patch } = options
    const resolved = yield* patch
      ? patchContext(site, input, patch, options)
      : obtainContext(site, input, options, output === undefined)
    const { context } = resolved
    if (output !== undefined) yield* saveContext(context, output)
    if (output !== undefined && (options.program || options.command !== undefined)) {
      yield* warn(site.settings, "with -o the context is only saved, and the command is not run")
    }
    if (options.failGraph && context.status !== "solved") yield* showFailure(site, context)
    yield* requireSolved(resolved)
    if (output !== undefined) yield* withPayloads(site, context, options)
    else
      yield* enterContext(site, context, options, input === undefined || patch ? undefined : yield* lastingPath(input))
  })
