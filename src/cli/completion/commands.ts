import * as Effect from "effect/Effect"
import { ownValue } from "../../domain/collections/records.ts"
import { listed } from "../../domain/text/words.ts"
import { print, printLines } from "../../services/Output.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import { UsageError } from "../syntax/usage.ts"
import { type Chooser, candidates } from "./candidates.ts"
import { COMPLETION_SCRIPTS } from "./scripts.ts"

export const completeCommand = (): ReeveCommand =>
  command("complete", {
    summary: "Print the tab completion script for bash, zsh or fish",
    examples: [
      ['eval "$(reeve complete bash)"', "Put this in ~/.bashrc, or with zsh in ~/.zshrc"],
      ["reeve complete fish | source", "Put this in fish's config.fish"]
    ],
    usage: "SHELL",
    args: { shell: argument.required },
    onlyReads: true,
    run: ({ args: { shell } }) => {
      const script = ownValue(COMPLETION_SCRIPTS, shell)
      return script
        ? print(script)
        : new UsageError({ problem: `the shell must be ${listed(Object.keys(COMPLETION_SCRIPTS), "or")}` })
    }
  })

export const candidatesCommand = (chooser: Chooser): ReeveCommand =>
  command("_complete", {
    summary: "Print what the last word of a command line may become",
    examples: [["reeve _complete reeve env ma", "List the packages whose names start with ma"]],
    usage: "PROGRAM WORD...",
    passesOn: "program",
    onlyReads: true,
    printsData: () => true,
    run: ({ passedOn: words }) => Effect.flatMap(candidates(chooser, words), printLines)
  })
