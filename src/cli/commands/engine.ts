import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import { Engine, type EngineStatus } from "../../services/Engine.ts"
import { printLines } from "../../services/Output.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { type Commands, command } from "../syntax/command.ts"
import { JSON_OPTION, printJson } from "./json.ts"

const describe = ({ pid, served, megabytes, folder }: EngineStatus) =>
  printLines([`process: ${pid}`, `commands served: ${served}`, `memory: ${megabytes} MB`, `folder: ${folder}`])

export const ENGINE_COMMANDS: Commands<Engine> = {
  "engine start": () =>
    command("engine start", {
      summary: "Start the engine, a background process that makes launches faster",
      examples: [["reeve engine start", "Start it for your user on this machine"]],
      onlyReads: true,
      run: () =>
        Effect.gen(function* () {
          const { settings } = yield* loadSite
          const { pid } = yield* (yield* Engine).start({
            idleSeconds: settings.resident_engine_idle_seconds,
            megabytes: settings.resident_engine_max_megabytes
          })
          yield* printLines([`The engine is running as process ${pid}.`])
        })
    }),
  "engine stop": () =>
    command("engine stop", {
      summary: "Stop the engine",
      examples: [["reeve engine stop", "Go back to running each command by itself"]],
      onlyReads: true,
      run: () =>
        Effect.flatMap(
          Effect.flatMap(Engine, ({ stop }) => stop),
          (ran) => printLines([ran ? "The engine has stopped." : "No engine was running."])
        )
    }),
  "engine status": () =>
    command("engine status", {
      summary: "Show the engine's status, and fail if it is not running",
      examples: [["reeve engine status --json", "Check on it from a script"]],
      options: { json: JSON_OPTION },
      onlyReads: true,
      run: ({ options }) =>
        Effect.gen(function* () {
          const status = yield* (yield* Engine).status
          if (status) return yield* options.json ? printJson(status) : describe(status)
          const hint = "start one with reeve engine start"
          return yield* new Refusal({ code: "not-running", problem: "no engine is running", hint })
        })
    })
}
