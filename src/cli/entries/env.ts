import { envCommand } from "../commands/env.ts"
import { type Main, onThisMachine, runLive, runReading } from "../main.ts"
import { choose } from "../run.ts"

export const main: Main = (args, installation, launcher) =>
  runReading(runLive(choose({ env: envCommand }, args)).pipe(onThisMachine(installation, launcher)))
