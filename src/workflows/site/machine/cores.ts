import * as Effect from "effect/Effect"
import type { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { readTextIfAny } from "../../support/files/files.ts"

/** Of those that this process may use. */
export const countCores = (kind: string): Effect.Effect<number, never, Fs | Host> =>
  Effect.gen(function* () {
    const logical = (yield* Host).processors()
    const info = kind === "physical_cores" ? yield* readTextIfAny("/proc/cpuinfo") : undefined
    const found = info?.matchAll(/^physical id\s*: (\d+)[\s\S]*?^core id\s*: (\d+)/gm) ?? []
    const cores = new Set(Array.from(found, ([, socket, core]) => `${socket} ${core}`))
    return Math.min(logical, cores.size || logical)
  })
