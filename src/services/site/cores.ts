import * as Effect from "effect/Effect"
import type { Fs } from "../Fs.ts"
import { readTextIfAny } from "../files/files.ts"
import { Host } from "../Host.ts"

/** Of those that this process may use. */
export const countCores = (kind: string): Effect.Effect<number, never, Fs | Host> =>
  Effect.gen(function* () {
    const logical = (yield* Host).processors()
    const info = kind === "physical_cores" ? yield* readTextIfAny("/proc/cpuinfo") : undefined
    const found = info?.matchAll(/^physical id\s*: (\d+)[\s\S]*?^core id\s*: (\d+)/gm) ?? []
    const cores = new Set(Array.from(found, ([, socket, core]) => `${socket} ${core}`))
    return Math.min(logical, cores.size || logical)
  })
