import * as Context from "effect/Context"
import type { Environment, HomeOf } from "../domain/text/expand.ts"

/** The facts of the machine and of the process that called reeve. */
export class Host extends Context.Tag("reeve/Host")<
  Host,
  {
    readonly environment: Environment
    readonly workingFolder: string
    /** The name that reeve was called by, and its arguments. */
    readonly commandLine?: ReadonlyArray<string> | undefined
    /** The process that a launched program will have. */
    readonly pid: number
    /** The process that started it. */
    readonly parentPid: number
    /** As rez names it: `linux` or `osx`. */
    readonly platform: string
    readonly arch: string
    readonly hostname: string
    readonly user: string
    /** The owner of the files that reeve makes. */
    readonly userId?: number | undefined
    readonly homeOf: HomeOf
    readonly fqdn: () => string
    readonly processors: () => number
    readonly stdinIsTerminal: () => boolean
    readonly stdoutIsTerminal: () => boolean
    readonly stderrIsTerminal: () => boolean
    /** The folder that holds reeve's `bin`, `dist` and `runtime`. */
    readonly installation: string
    /** The user's own cache folder for reeve. It may not exist, or be writable. */
    readonly cacheFolder: string
    /** Whether the launcher found a resident engine, even one that it could not use. */
    readonly engineRuns?: boolean | undefined
  }
>() {}
