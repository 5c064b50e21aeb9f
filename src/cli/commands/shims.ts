import * as Effect from "effect/Effect"
import { printLines } from "../../services/Output.ts"
import { writeShims } from "../../workflows/launching/shims/writeShims.ts"
import { type CommandSpec, command } from "../syntax/command.ts"

/** The commands that rez has under the same name. */
export const REZ_COMMANDS =
  `env context config search depends view plugins status interpret diff help yaml2py suite bundle
  build release test bind pip cp mv rm pkg-ignore benchmark memcache pkg-cache`.split(/\s+/)

const SHIMS = new Map([
  ["rez", ""],
  ...REZ_COMMANDS.map((name) => [`rez-${name}`, name] as const),
  ["_rez_fwd", "_forward"],
  ["vee", "vee"],
  ["dev", "vee exec --dev"]
])

export const shimsCommand = (): CommandSpec =>
  command({
    summary: "Write rez, rez-env, vee and the like into a folder, so that a site switches by changing PATH",
    usage: "DIR",
    words: { least: 1, most: 1 },
    options: {},
    run: ({ words: [folder = ""] }) =>
      Effect.gen(function* () {
        yield* printLines(yield* writeShims(folder, SHIMS))
      })
  })
