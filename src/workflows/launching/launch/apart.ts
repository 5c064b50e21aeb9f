// Launches that do not simply take the caller's place, and what a launch leaves running beside it.
import * as Effect from "effect/Effect"
import { joinPath } from "../../../domain/text/path.ts"
import { Host } from "../../../services/Host.ts"
import { Process, ProcessError } from "../../../services/Process.ts"
import { withArguments } from "../../site/machine/tools.ts"
import { warn } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { findProgram } from "../../support/programs/programs.ts"

const TERMINALS = ["x-terminal-emulator -e", "xterm -hold -e", "konsole --noclose -e", "gnome-terminal --"]

/** Puts a small shell in front, which passes signals on to all that `argv` starts. */
export const relayed = (group: "same-group" | "own-group", argv: ReadonlyArray<string>) =>
  Effect.map(Host, ({ installation }) => [
    "/bin/bash",
    "-p",
    joinPath(installation, "runtime/relay.sh"),
    group,
    ...argv
  ])

export const inTerminalWindow = ({ settings }: Site, argv: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const configured = settings.terminal_emulator_command
    for (const commandLine of configured ? [configured] : TERMINALS) {
      const [program = ""] = commandLine.trim().split(/\s/)
      // A first word with quotes or variables in it is left for the shell to judge.
      if (/[^\w./+-]/.test(program) || (yield* findProgram(program))) return withArguments(commandLine, ...argv)
    }
    return yield* new ProcessError({
      program: configured || "a terminal",
      problem: "it was not found",
      hint: "name one in terminal_emulator_command, such as xterm -e"
    })
  })

/** The launch does not wait for it, and never fails because of it. */
export const startEngineBehind = ({ settings }: Site) =>
  Effect.gen(function* () {
    const { engineRuns, environment, installation, platform } = yield* Host
    if (engineRuns) return
    if (platform !== "linux") return yield* warn(settings, "resident_engine has no effect, as the engine needs Linux")
    yield* Effect.ignore((yield* Process).detach([joinPath(installation, "bin/reeve"), "engine", "start"], environment))
  })
