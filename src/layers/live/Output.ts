import { writeSync } from "node:fs"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { FsError } from "../../services/Fs.ts"
import { Output } from "../../services/Output.ts"
import { isEnding } from "./signals.ts"

/** Writes without Node's streams, which cost a launch milliseconds to set up. Gives the errno name of a failure. */
export const writeAll = (descriptor: number, text: string): string | undefined => {
  const bytes = Buffer.from(text)
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written)
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException
      if (code !== "EAGAIN") return code
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2)
    }
  }
  return undefined
}

export const liveOutput = Output.of({
  print: (text) =>
    Effect.suspend(() => {
      const code = writeAll(1, text)
      // A reader that has had enough, such as `head`, is no failure. Nor may a closed terminal stop the undoing.
      return code && code !== "EPIPE" && !isEnding()
        ? Effect.fail(new FsError({ action: "write", path: "standard output", code }))
        : Effect.void
    }),
  report: (text) => Effect.sync(() => void writeAll(2, text))
})

export const OutputLive: Layer.Layer<Output> = Layer.succeed(Output, liveOutput)
