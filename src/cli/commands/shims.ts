import * as Effect from "effect/Effect"
import { printLines } from "../../services/Output.ts"
import { writeShims } from "../../workflows/launching/shims/writeShims.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"

/** The commands that rez has under the same name. `gui` is another name for `ui`. */
const REZ_COMMANDS = `env context config search depends view plugins status interpret diff help yaml2py suite bundle
  build release test bind pip cp mv rm pkg-ignore benchmark memcache pkg-cache python gui`.split(/\s+/)

/** The first arguments that each program gives to reeve. */
export const SHIMS = new Map([
  ["rez", ""],
  ...REZ_COMMANDS.map((name) => [`rez-${name}`, name] as const),
  ["_rez_fwd", "_forward"],
  ["vee", "vee"],
  ["dev", "vee exec --dev"]
])

export const shimsCommand = (): ReeveCommand =>
  command("shims", {
    summary: "Write the commands rez, rez-env, vee and so on, which run reeve",
    examples: [["reeve shims ~/.local/bin", "Write them to a directory on PATH, so that existing scripts use reeve"]],
    usage: "DIR",
    args: { folder: argument.required },
    run: ({ args: { folder } }) =>
      Effect.gen(function* () {
        yield* printLines(yield* writeShims(folder, SHIMS))
      })
  })
