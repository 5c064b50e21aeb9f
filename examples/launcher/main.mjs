// node main.mjs SHOW APPLICATION SHOT
import { createReeve } from "reeve"
import { launch } from "./launcher.mjs"

const [show, application, shot] = process.argv.slice(2)
console.log(await launch(createReeve(), { show, application, shot }))
