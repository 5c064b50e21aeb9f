// The scripts that take a new shell through a context and on to the user's command or prompt.
import type { Settings } from "../config/table.ts"
import { joinPath } from "../text/path.ts"
import { quoteArgument, quoteLiteral } from "./quote.ts"
import type { ShellName } from "./script.ts"

export interface Shell {
  readonly name: ShellName
  readonly executable: string
}

export type Task =
  | { readonly _tag: "Program"; readonly argv: ReadonlyArray<string> }
  | { readonly _tag: "Code"; readonly code: string }
  | { readonly _tag: "Stdin" }
  | {
      readonly _tag: "Interactive"
      /** The file to read in place of the usual start-up file; null for none. */
      readonly rcfile: string | null | undefined
      readonly welcome: string
    }

export interface Startup {
  /** The text of each file, by its path. */
  readonly files: ReadonlyMap<string, string>
  readonly argv: ReadonlyArray<string>
  /** How many of the caller's last arguments must follow `argv`, byte for byte. */
  readonly forwarded: number
}

/** An argument that was not UTF-8 has lost its bytes on the way here, so the script takes it from the launcher. */
const isMangled = (word: string): boolean => word.includes("\ufffd")

const ASSIGNMENT = /^[A-Za-z_]\w*=/

/** Those of bash that some system also has a program for. */
const BUILTINS =
  "alias bg cd command echo false fc fg getopts hash jobs kill printf pwd read test true type ulimit umask unalias wait".split(
    " "
  )

const programCode = (shell: Shell, argv: ReadonlyArray<string>): Array<string> => {
  const first = Math.max(
    0,
    argv.findIndex((word) => !ASSIGNMENT.test(word))
  )
  const words = argv.map((word, i) => (isMangled(word) ? `"\${${i + 1}}"` : quoteArgument(word)))
  return [
    `set -- ${words.join(" ")}`,
    ...words.slice(0, first).map(() => 'export "$1"; shift'),
    // A program replaces the shell. A package's alias or a builtin can only run inside it.
    shell.name === "bash" && /^[\w/.+-]{2,}$/.test(argv[first] ?? "") && !BUILTINS.includes(argv[first] ?? "")
      ? // A subshell costs bash time by the square of the number of variables.
        'declare -F -- "$1" >/dev/null || ! type -P -- "$1" >/dev/null || exec "$@"'
      : 'case $(command -v -- "$1") in */*) exec "$@" ;; esac',
    '"$@"'
  ]
}

const promptCode = (shell: Shell, settings: Settings): Array<string> => {
  if (!settings.set_prompt) return []
  const mark = shell.name === "bash" ? "\\[\\e[1m\\]$REZ_ENV_PROMPT\\[\\e[0m\\]" : "$REZ_ENV_PROMPT"
  return [
    '[ -n "$REZ_STORED_PROMPT_SH" ] || export REZ_STORED_PROMPT_SH="$PS1"',
    `export PS1="${settings.prefix_prompt ? `${mark} $REZ_STORED_PROMPT_SH` : `$REZ_STORED_PROMPT_SH${mark} `}"`
  ]
}

export interface StartupInputs {
  readonly shell: Shell
  readonly settings: Settings
  readonly folder: string
  readonly contextFile: string
}

export const planStartup = (task: Task, { shell, settings, folder, contextFile }: StartupInputs): Startup => {
  const launchFile = joinPath(folder, "launch.sh")
  const rcFile = joinPath(folder, "rc.sh")
  const executable = quoteLiteral(shell.executable)
  const enter = `. ${quoteLiteral(contextFile)}`
  const plan = (launch: ReadonlyArray<string>, rc?: ReadonlyArray<string>): Startup => {
    const mark = `export REZ_ENV_PROMPT="\${REZ_ENV_PROMPT-}"${quoteLiteral(settings.plugins.shell[shell.name].prompt)}`
    const files = new Map([[launchFile, `${[mark, ...launch].join("\n")}\n`]])
    if (rc) files.set(rcFile, `${rc.join("\n")}\n`)
    return {
      files,
      argv: [shell.executable, launchFile],
      forwarded: task._tag === "Program" && task.argv.some(isMangled) ? task.argv.length : 0
    }
  }
  switch (task._tag) {
    case "Program":
      return plan([enter, "unset BASH_ENV", ...programCode(shell, task.argv)])
    case "Code":
      return plan([enter, "unset BASH_ENV", task.code])
    case "Stdin":
      return shell.name === "bash"
        ? plan(
            [`BASH_ENV=${quoteLiteral(rcFile.replace(/[$`\\]/g, "\\$&"))} exec ${executable} -s`],
            ["unset BASH_ENV", enter]
          )
        : plan([enter, `exec ${executable} -s`])
    case "Interactive": {
      const usual = shell.name === "bash" ? '"$HOME/.bashrc"' : '"$ENV"'
      const own =
        task.rcfile === undefined
          ? `if [ -r ${usual} ]; then . ${usual}; fi`
          : task.rcfile && `. ${quoteLiteral(task.rcfile)}`
      const steps = (settings.package_commands_sourced_first ? [enter, own] : [own, enter]).filter(
        (line) => line !== null
      )
      const welcome = task.welcome ? [`printf '%s\\n' ${quoteLiteral(task.welcome)}`] : []
      const rc = [...steps, ...promptCode(shell, settings), ...welcome]
      if (shell.name === "bash") return plan([`exec ${executable} --rcfile ${quoteLiteral(rcFile)} -i`], rc)
      // sh has no --rcfile. It reads the file named by ENV, which puts the user's own value back.
      const launch = `_REEVE_ENV="\${ENV-}" ENV=${quoteLiteral(rcFile)} exec ${executable} -i`
      return plan(
        [launch],
        ['if [ -n "$_REEVE_ENV" ]; then ENV=$_REEVE_ENV; else unset ENV; fi', "unset _REEVE_ENV", ...rc]
      )
    }
  }
}
