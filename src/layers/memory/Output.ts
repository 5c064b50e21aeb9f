import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Output } from "../../services/Output.ts"

export interface Written {
  stdout: string
  stderr: string
}

export const OutputMemory = (written: Written): Layer.Layer<Output> => {
  const to = (stream: keyof Written) => (text: string) =>
    Effect.sync(() => {
      written[stream] += text
    })
  return Layer.succeed(Output, { print: to("stdout"), report: to("stderr") })
}
