import * as Context from "effect/Context"
import * as Data from "effect/Data"
import type * as Effect from "effect/Effect"
import type { Environment } from "../domain/text/expand.ts"
import type { EnvironChanges } from "../domain/worker/protocol.ts"

export class ProcessError extends Data.TaggedError("ProcessError")<{
  readonly program: string
  readonly problem: string
  readonly hint: string
}> {
  readonly code = "program-not-started"
  override get message(): string {
    return `cannot run ${this.program}: ${this.problem}`
  }
}

export interface Launch {
  readonly argv: ReadonlyArray<string>
  readonly environ: EnvironChanges
  /** How many of the caller's last arguments follow `argv`. */
  readonly forwarded?: number
}

export interface Captured {
  readonly status: number
  readonly stdout: string
  readonly stderr: string
}

export interface RunOptions {
  readonly environment: Environment
  readonly folder?: string | undefined
  /** Where both output streams go, if they are not to be captured. On the terminal it gets standard input too. */
  readonly output?: "terminal" | { readonly log: string; readonly echo: boolean } | undefined
}

export class Process extends Context.Tag("reeve/Process")<
  Process,
  {
    /** Runs a program to its end, with exactly this environment. A status other than 0 is no error. */
    readonly capture: (
      argv: ReadonlyArray<string>,
      options: { readonly environment: Environment; readonly input?: string }
    ) => Effect.Effect<Captured, ProcessError>
    /**
     * As `capture`, for a program that takes time: other work goes on meanwhile. An interruption ends it and its
     * descendants, and is complete only when they have gone.
     */
    readonly run: (argv: ReadonlyArray<string>, options: RunOptions) => Effect.Effect<Captured, ProcessError>
    /** Starts a program in a session of its own, with no input or output, and leaves it to run. */
    readonly detach: (argv: ReadonlyArray<string>, environment: Environment) => Effect.Effect<void, ProcessError>
    readonly isRunning: (pid: number) => Effect.Effect<boolean>
    /** Names the program that is to take the caller's process once reeve has ended. */
    readonly handOver: (launch: Launch) => Effect.Effect<void, ProcessError>
  }
>() {}
