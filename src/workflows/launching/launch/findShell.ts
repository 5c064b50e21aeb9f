import * as Effect from "effect/Effect"
import type { PathEnding } from "../../../domain/rex/contextVariables.ts"
import { SHELL_NAMES, type Shell } from "../../../domain/shell/shell.ts"
import { absolutePath, splitPathList } from "../../../domain/text/path.ts"
import { listed } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { ProcessError } from "../../../services/Process.ts"
import { probe } from "../../site/machine/facts.ts"
import type { Services, Site } from "../../site/site.ts"
import { findProgram } from "../../support/programs/programs.ts"

const ESSENTIAL_FOLDERS = ["/bin", "/usr/bin"]

export const findShell = (
  { settings, system }: Site,
  requested?: string
): Effect.Effect<Shell, ProcessError, Services> =>
  Effect.gen(function* () {
    const wanted = requested || settings.default_shell || system.shell
    const name = SHELL_NAMES.find((each) => each === wanted)
    if (!name) {
      const hint = `give ${listed(SHELL_NAMES, "or")} in --shell or default_shell; reeve does not run shell plug-ins`
      return yield* new ProcessError({ program: wanted, problem: "reeve cannot configure that shell", hint })
    }
    const program = settings.plugins.shell[name].executable_fullpath || name
    const executable = yield* findProgram(program, ESSENTIAL_FOLDERS)
    if (executable) return { name, executable }
    const hint = `install it, or give its path in plugins.shell.${name}.executable_fullpath`
    return yield* new ProcessError({ program, problem: "it was not found", hint })
  })

/** The PATH that the shell makes up when it is given none. Those that would read the user's files borrow sh's. */
const systemFolders = ({ name, executable }: Shell) =>
  Effect.map(
    probe({ argv: [name === "bash" || name === "sh" ? executable : "/bin/sh", "-c", 'echo "$PATH"'], environment: {} }),
    (output = "") => [...new Set([...splitPathList(output.trim().split("\n").at(-1) ?? ""), ...ESSENTIAL_FOLDERS])]
  )

/** The folders of the suites whose tools are on the caller's PATH. */
export const visibleSuites = ({ environment }: Site): Effect.Effect<Array<string>, never, Fs> =>
  Effect.gen(function* () {
    const bins = splitPathList(environment.PATH ?? "").filter((folder) => /^\/.*\/bin\/?$/.test(folder))
    const folders = [...new Set(bins.map((bin) => absolutePath(bin, "..")))]
    const manifests = yield* (yield* Fs).statAll(folders.map((folder) => absolutePath(folder, "suite.yaml")))
    return folders.filter((_, i) => manifests[i])
  })

export const findPathEnding = (site: Site, shell: Shell): Effect.Effect<PathEnding, never, Services> =>
  Effect.gen(function* () {
    const { settings, system } = site
    return {
      suites: (yield* visibleSuites(site)).map((folder) => absolutePath(folder, "bin")),
      system: settings.standard_system_paths.length > 0 ? settings.standard_system_paths : yield* systemFolders(shell),
      tools: system.rez_bin_path
    }
  })
