import * as Context from "effect/Context"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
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
  /** The name of the signal that ended a launch, whose status is then 128 plus its number. */
  readonly signal?: string
}

export interface RunOptions {
  readonly environment: Environment
  readonly folder?: string | undefined
  /** Where both output streams go, if they are not to be captured. On the terminal it gets standard input too. */
  readonly output?: "terminal" | { readonly log: string; readonly echo: boolean } | undefined
  /** The program is the caller's own, so its death by a signal is a result and no error. */
  readonly isLaunch?: boolean
}

export interface StartOptions {
  readonly environment: Environment
  readonly folder?: string | undefined
  /** As for `run`. A detached program's output is otherwise discarded. */
  readonly output?: "terminal" | { readonly log: string } | undefined
  readonly input?: string | AsyncIterable<string> | undefined
  /** In a session of its own, and free to outlive this process. */
  readonly detach?: boolean | undefined
}

/** A program that has been started. */
export interface Running {
  readonly pid: number
  /** Text as it is written. What is not read is kept, so the program never waits for a reader. */
  readonly stdout: AsyncIterable<string>
  readonly stderr: AsyncIterable<string>
  /** Gives its status, and the output that has not been read. An interruption leaves it running. */
  readonly wait: () => Effect.Effect<Captured>
  /** Sends a signal to it and all that it started. With none it stops them, and is complete when they have gone. */
  readonly kill: (signal?: string) => Effect.Effect<void, ProcessError>
}

/** Waits for a program, and stops it if the wait is interrupted. */
export const runToEnd = <E, R>(starting: Effect.Effect<Running, E, R>): Effect.Effect<Captured, E, R> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(starting, ({ wait, kill }) => Effect.onInterrupt(restore(wait()), () => Effect.ignore(kill())))
  )

export const noWorkingFolder = (program: string, folder: string): ProcessError =>
  new ProcessError({
    program,
    problem: `there is no folder ${folder} to run it in`,
    hint: "make the folder, or give another"
  })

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
    /** Starts a program and gives a handle on it. Optional, so that older layers still fit. */
    readonly start?: (argv: ReadonlyArray<string>, options: StartOptions) => Effect.Effect<Running, ProcessError>
    readonly isRunning: (pid: number) => Effect.Effect<boolean>
    /** Names the program that is to take the caller's process once reeve has ended. */
    readonly handOver: (launch: Launch) => Effect.Effect<void, ProcessError>
  }
>() {}
