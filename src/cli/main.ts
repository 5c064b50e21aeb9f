import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { FsLive } from "../layers/live/Fs.ts"
import { HostLive } from "../layers/live/Host.ts"
import { OutputLive } from "../layers/live/Output.ts"
import { ProcessLive } from "../layers/live/Process.ts"
import { PythonLive } from "../layers/live/Python.ts"
import { run } from "./run.ts"

/** The one place that composes the live layers. `launcher` is the descriptor that bin/reeve reads. */
export const main = (args: ReadonlyArray<string>, installation: string, launcher?: number): Promise<number> =>
  Effect.runPromise(
    Effect.provide(
      run(args, PythonLive),
      Layer.mergeAll(FsLive, HostLive(installation), OutputLive, ProcessLive(launcher))
    )
  )
