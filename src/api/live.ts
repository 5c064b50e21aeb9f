import type * as Layer from "effect/Layer"
import { installationOf } from "../layers/live/Host.ts"
import { programServices } from "../layers/live/machine.ts"
import type { HomeServices } from "../workflows/homes/home/home.ts"

export const INSTALLATION = installationOf(import.meta.url)

/** The real machine. It takes the process's variables and working folder as they are when it is built. */
export const ReeveLive: Layer.Layer<HomeServices> = programServices(INSTALLATION)
