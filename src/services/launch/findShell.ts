import * as Effect from "effect/Effect"
import type { Settings } from "../../domain/config/table.ts"
import type { PathEnding } from "../../domain/rex/contextVariables.ts"
import { SHELL_NAMES } from "../../domain/shell/script.ts"
import type { Shell } from "../../domain/shell/startup.ts"
import { absolutePath, splitPathList } from "../../domain/text/path.ts"
import { listed } from "../../domain/text/words.ts"
import { Fs } from "../Fs.ts"
import { findProgram } from "../files/files.ts"
import { ProcessError } from "../Process.ts"
import { probe } from "../site/facts.ts"
import type { Services, Site } from "../site/site.ts"

const ESSENTIAL_FOLDERS = ["/bin", "/usr/bin"]

export const findShell = (settings: Settings, requested?: string): Effect.Effect<Shell, ProcessError, Services> =>
  Effect.gen(function* () {
    const wanted = requested || settings.default_shell || "bash"
    const name = SHELL_NAMES.find((each) => each === wanted)
    if (!name) {
      const hint = `give ${listed(SHELL_NAMES, "or")} in --shell or default_shell`
      return yield* new ProcessError({ program: wanted, problem: "reeve cannot configure that shell", hint })
    }
    const program = settings.plugins.shell[name].executable_fullpath || name
    const executable = yield* findProgram(program, ESSENTIAL_FOLDERS)
    if (executable) return { name, executable }
    const hint = `install it, or give its path in plugins.shell.${name}.executable_fullpath`
    return yield* new ProcessError({ program, problem: "it was not found", hint })
  })

/** The PATH that the shell makes up when it is given none. */
const systemFolders = ({ executable }: Shell) =>
  Effect.map(probe({ argv: [executable, "-c", 'echo "$PATH"'], environment: {} }), (output = "") => [
    ...new Set([...splitPathList(output.trim().split("\n").at(-1) ?? ""), ...ESSENTIAL_FOLDERS])
  ])

export const findPathEnding = (
  { settings, environment, system }: Site,
  shell: Shell
): Effect.Effect<PathEnding, never, Services> =>
  Effect.gen(function* () {
    const inherited = splitPathList(environment.PATH ?? "").filter((folder) => /^\/.*\/bin\/?$/.test(folder))
    const manifests = yield* (yield* Fs).statAll(inherited.map((folder) => absolutePath(folder, "../suite.yaml")))
    return {
      suites: inherited.filter((_, i) => manifests[i]),
      system: settings.standard_system_paths.length > 0 ? settings.standard_system_paths : yield* systemFolders(shell),
      tools: system.rez_bin_path
    }
  })
