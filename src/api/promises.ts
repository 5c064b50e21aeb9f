import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type * as Layer from "effect/Layer"
import type { ErrorCode } from "../domain/errors/codes.ts"
import type { Running } from "../services/Process.ts"
import type { HomeServices } from "../workflows/homes/home/home.ts"
import { makeMemory, withMemory } from "../workflows/resolving/memory/Memory.ts"
import { withOneLookAtRemotes } from "../workflows/resolving/remote/openRemote.ts"
import { ReeveLive } from "./live.ts"
import * as Workflows from "./workflows.ts"

export interface Cancellation {
  /** Stops the work, and any program with all that it started. The promise then rejects with the signal's reason. */
  readonly signal?: AbortSignal | undefined
}

/** `Running`, with promises. */
export interface RunningProgram extends Omit<Running, "wait" | "kill"> {
  readonly wait: () => Promise<Workflows.RunResult>
  readonly kill: (signal?: string) => Promise<void>
}

/** Adds `signal` to the options, which are the last argument and the only optional one. */
type Cancellable<Args extends Array<unknown>> =
  Args extends Required<Args> ? [...Args, options?: Cancellation] : WithSignal<Required<Args>>

type WithSignal<Args> = Args extends [...infer Others, infer Options]
  ? [...Others, options?: (Options & Cancellation) | undefined]
  : never

type Promised<Result> = Promise<Result extends Running ? RunningProgram : Result>

/** The workflows as functions that give promises. One rejects with the workflow's own error. */
export type Reeve = {
  readonly [Name in keyof typeof Workflows]: (
    ...args: Cancellable<Parameters<(typeof Workflows)[Name]>>
  ) => Promised<Effect.Effect.Success<ReturnType<(typeof Workflows)[Name]>>>
}

type Workflow = (...args: Array<never>) => Effect.Effect<unknown, unknown, HomeServices>

/** Every failure has a code of its own, and a defect may have none. */
const withCode = (error: unknown): unknown =>
  error instanceof Error && !("code" in error) ? Object.assign(error, { code: "internal" satisfies ErrorCode }) : error

const promiseOf = async <A>(work: Effect.Effect<A, unknown>, signal?: AbortSignal): Promise<A> => {
  signal?.throwIfAborted()
  const exit = await Effect.runPromiseExit(work, signal && { signal })
  if (Exit.isSuccess(exit)) return exit.value
  signal?.throwIfAborted()
  throw withCode(Cause.originalError(Cause.squash(exit.cause)))
}

/** The signal of a `start` applies for as long as the program runs. */
const withPromises = (running: Running, signal?: AbortSignal): RunningProgram => {
  let stopping: Promise<void> | undefined
  const stop = () => {
    stopping = promiseOf(Effect.ignore(running.kill()))
  }
  if (signal?.aborted) stop()
  else if (signal) {
    signal.addEventListener("abort", stop, { once: true })
    Effect.runCallback(running.wait(), { onExit: () => signal.removeEventListener("abort", stop) })
  }
  return {
    ...running,
    wait: async () => {
      const result = await promiseOf(running.wait())
      await stopping
      return result
    },
    kill: (name) => promiseOf(running.kill(name))
  }
}

export const createReeve = (layer: Layer.Layer<HomeServices> = ReeveLive): Reeve => {
  const remembering = withMemory(makeMemory())
  const promising =
    (workflow: Workflow) =>
    async (...args: Array<never>) =>
      promiseOf(
        Effect.provide(remembering(withOneLookAtRemotes(workflow(...args))), layer),
        (args.at(-1) as Cancellation | undefined)?.signal
      )
  const start: Reeve["start"] = async (resolution, argv, options) => {
    const signal = options?.signal
    // Kept aside, since an abort can come between the program's start and the layer's release.
    let started: Running | undefined
    const starting = Effect.tap(remembering(Workflows.start(resolution, argv, options)), (running) => {
      started = running
    })
    const work = Effect.onInterrupt(Effect.provide(starting, layer), () =>
      Effect.ignore(started?.kill() ?? Effect.void)
    )
    return withPromises(await promiseOf(work, signal), options?.detach ? undefined : signal)
  }
  const all = Object.entries(Workflows).map(([name, workflow]) => [name, promising(workflow)])
  return { ...Object.fromEntries(all), start }
}
