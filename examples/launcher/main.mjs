// node main.mjs SHOW APPLICATION [SHOT]. With no shot it lists the tools.
import { createReeve } from "reeve"
import { launch, menu } from "./launcher.mjs"

const [show, application, shot] = process.argv.slice(2)
const reeve = createReeve()
if (shot) {
  const cancel = new AbortController()
  process.once("SIGINT", () => cancel.abort())
  const tell = (text) => process.stdout.write(text)
  process.exitCode = await launch(reeve, { show, application, shot }, { tell, signal: cancel.signal })
} else console.log((await menu(reeve, [show, application])).join("\n"))
