import * as Effect from "effect/Effect"
import { tuneForLongLife } from "../../layers/live/longLife.ts"
import { commandServices } from "../../layers/live/machine.ts"
import { runWriting } from "../../layers/live/runMain.ts"
import { runCommandPlugin } from "../../workflows/launching/python/pluginHost.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { chooseCommand } from "../commandTable.ts"
import { type Main, onThisMachine, runLive, runReading } from "../main.ts"
import { runEngine } from "../resident.ts"
import type { Choice } from "../run.ts"

const withPlugins = <Extra>(choice: Choice<Extra>): Choice<Extra> => {
  const { name, rest, command, group } = choice
  if (command || group.length > 0 || name.startsWith("-")) return choice
  return { ...choice, plugin: Effect.flatMap(loadSite, (site) => runCommandPlugin(site, name, rest)) }
}

export const main: Main = (args, installation, launcher) => {
  if (args[0] === "_engine") return runEngine(args.slice(1), installation)
  const choice = withPlugins(chooseCommand(args))
  if (choice.name === "serve") tuneForLongLife()
  const runner = choice.command?.facts.onlyReads ? runReading : runWriting
  return runner(runLive(choice).pipe(Effect.provide(commandServices()), onThisMachine(installation, launcher)))
}
