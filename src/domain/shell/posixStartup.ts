// How sh, bash and zsh are started.
import { joinPath } from "../text/path.ts"
import { quoteFor } from "./posix.ts"
import { argumentText, quoteLiteral } from "./quote.ts"
import {
  countAssignments,
  inOrder,
  isMangled,
  markOf,
  type ShellName,
  type Startup,
  type StartupInputs,
  type Takeover,
  type Task
} from "./shell.ts"

/** Those of bash that some system also has a program for. */
const BUILTINS =
  "alias bg cd command echo false fc fg getopts hash jobs kill printf pwd read test true type ulimit umask unalias wait".split(
    " "
  )

const takeoverCode = (shell: ShellName, { code, ifProgram }: Takeover): string => {
  // zsh's `exec` would run a function too.
  if (!ifProgram) return `exec ${shell === "zsh" ? "command " : ""}${code}`
  return shell === "bash"
    ? `declare -F ${ifProgram} >/dev/null || alias ${ifProgram} &>/dev/null || ! type -P ${ifProgram} >/dev/null || exec ${code}`
    : `case $(command -v ${ifProgram}) in alias\\ *) ;; */*) exec ${code} ;; esac`
}

const programCode = (shell: ShellName, argv: ReadonlyArray<string>, takeover?: Takeover): Array<string> => {
  const first = countAssignments(argv)
  const words = argv.map((word, i) => (isMangled(word) ? `"\${${i + 1}}"` : quoteFor(shell, argumentText(word))))
  return [
    `set -- ${words.join(" ")}`,
    ...words.slice(0, first).map(() => 'export "$1"; shift'),
    ...(takeover
      ? [
          `_reeve_run() { shift; ${takeoverCode(shell, { ...takeover, code: `${takeover.code} "$@"` })}; }`,
          '_reeve_run "$@"'
        ]
      : []),
    // A program replaces the shell. A function or a builtin can only run inside it.
    shell === "bash" && /^[\w/.+-]{2,}$/.test(argv[first] ?? "") && !BUILTINS.includes(argv[first] ?? "")
      ? // A subshell costs bash time by the square of the number of variables.
        'declare -F -- "$1" >/dev/null || ! type -P -- "$1" >/dev/null || exec "$@"'
      : 'case $(command -v -- "$1") in */*) exec "$@" ;; esac',
    '"$@"'
  ]
}

const promptCode = ({ shell, settings }: StartupInputs): Array<string> => {
  if (!settings.set_prompt) return []
  const mark =
    { bash: "\\[\\e[1m\\]$REZ_ENV_PROMPT\\[\\e[0m\\]", zsh: `%B\${REZ_ENV_PROMPT//\\%/%%}%b` }[shell.name as string] ??
    "$REZ_ENV_PROMPT"
  // The escapes of one shell's prompt mean nothing to the other, so zsh's is kept apart and not exported.
  const [stored, share] = shell.name === "zsh" ? ["PS1", ""] : ["REZ_STORED_PROMPT_SH", "export "]
  return [
    ...(share ? [`[ -n "$${stored}" ] || export ${stored}="$PS1"`] : []),
    `${share}PS1="${settings.prefix_prompt ? `${mark} $${stored}` : `$${stored}${mark} `}"`
  ]
}

const ifReadable = (word: string): string => `if [ -r ${word} ]; then . ${word}; fi`

const zshFile = (name: string): string => ifReadable(`"\${ZDOTDIR:-$HOME}/${name}"`)

/** sh and zsh have no --rcfile. Each reads what a variable names, and that file puts the user's own value back. */
const borrowing = (variable: string, value: string) => ({
  prefix: `_REEVE_${variable}="\${${variable}-}" ${variable}=${quoteLiteral(value)}`,
  restore: [
    `if [ -n "$_REEVE_${variable}" ]; then ${variable}=$_REEVE_${variable}; else unset ${variable}; fi`,
    `unset _REEVE_${variable}`
  ]
})

export const posixStartup = (task: Task, inputs: StartupInputs): Startup => {
  const { shell, folder, takeover } = inputs
  const isZsh = shell.name === "zsh"
  const launchFile = joinPath(folder, "launch.sh")
  const zshRcName = task._tag === "Stdin" ? ".zshenv" : ".zshrc"
  const rcFile = joinPath(folder, isZsh ? zshRcName : "rc.sh")
  const executable = quoteLiteral(shell.executable)
  const enter = `. ${quoteLiteral(inputs.contextFile)}`
  const forScript = inOrder(inputs, enter, isZsh && !inputs.norc ? [zshFile(".zshenv")] : [])
  const { prefix, restore } = isZsh ? borrowing("ZDOTDIR", folder) : borrowing("ENV", rcFile)
  const plan = (launch: ReadonlyArray<string>, rc?: ReadonlyArray<string>): Startup => ({
    files: {
      [launchFile]: [`export REZ_ENV_PROMPT="\${REZ_ENV_PROMPT-}"${quoteLiteral(markOf(inputs))}`, ...launch],
      ...(rc && { [rcFile]: rc })
    },
    argv: [shell.executable, ...(isZsh ? ["-f"] : []), launchFile]
  })
  switch (task._tag) {
    case "Program":
      return plan([...forScript, "unset BASH_ENV", ...programCode(shell.name, task.argv, takeover)])
    case "Code":
      return plan([
        ...forScript,
        "unset BASH_ENV",
        ...(takeover ? [takeoverCode(shell.name, takeover)] : []),
        task.code
      ])
    case "Stdin":
      if (isZsh) return plan([`${prefix} exec ${executable} -s`], [...restore, ...forScript])
      return shell.name === "bash"
        ? plan(
            [`BASH_ENV=${quoteLiteral(rcFile.replace(/[$`\\]/g, "\\$&"))} exec ${executable} -s`],
            ["unset BASH_ENV", enter]
          )
        : plan([enter, `exec ${executable} -s`])
    case "Interactive": {
      const usual = isZsh
        ? [zshFile(".zshenv"), zshFile(".zshrc")]
        : [ifReadable(shell.name === "bash" ? '"$HOME/.bashrc"' : '"$ENV"')]
      const named = task.rcfile ? [`. ${quoteLiteral(task.rcfile)}`] : []
      const own = task.rcfile === undefined ? usual : named
      const welcome = task.welcome ? [`printf '%s\\n' ${quoteLiteral(task.welcome)}`] : []
      const rc = [...inOrder(inputs, enter, own), ...promptCode(inputs), ...welcome]
      return shell.name === "bash"
        ? plan([`exec ${executable} --rcfile ${quoteLiteral(rcFile)} -i`], rc)
        : plan([`${prefix} exec ${executable} -i`], [...restore, ...rc])
    }
  }
}
