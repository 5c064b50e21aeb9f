import { envCommand } from "../commands/env.ts"
import { type Main, mainFor } from "../main.ts"

export const main: Main = mainFor({ env: envCommand })
