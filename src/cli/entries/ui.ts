import * as Effect from "effect/Effect"
import { serveUi } from "../../api/ui/serveUi.ts"
import { ClientLive } from "../../layers/live/Client.ts"
import { tuneForLongLife } from "../../layers/live/longLife.ts"
import { runWriting } from "../../layers/live/runMain.ts"
import { uiCommand } from "../commands/ui.ts"
import { type Main, onThisMachine, runLive } from "../main.ts"
import { choose } from "../run.ts"

export const main: Main = (args, installation, launcher) => {
  tuneForLongLife()
  const ui = () => uiCommand(serveUi)
  const choice = { ...choose({ ui, gui: ui }, args), name: "ui" }
  return runWriting(runLive(choice).pipe(Effect.provide(ClientLive), onThisMachine(installation, launcher)))
}
