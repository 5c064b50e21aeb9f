import * as Effect from "effect/Effect"
import { commandServices } from "../../layers/live/machine.ts"
import { runWriting } from "../../layers/live/runMain.ts"
import { COMMANDS, canonical } from "../commandTable.ts"
import { type Main, onThisMachine, runLive, runReading } from "../main.ts"
import { choose } from "../run.ts"

export const main: Main = (args, installation, launcher) => {
  const choice = choose(COMMANDS, canonical(args))
  const runner = choice.command?.facts.onlyReads ? runReading : runWriting
  return runner(runLive(choice).pipe(Effect.provide(commandServices()), onThisMachine(installation, launcher)))
}
