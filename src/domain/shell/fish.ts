// Code for fish 3.4 and later, and how it is started.
import { type Action, plainText, type Text } from "../rex/operation.ts"
import { joinPath } from "../text/path.ts"
import { piecesOf } from "./pieces.ts"
import { argumentText, quoteLiteral } from "./quote.ts"
import {
  aliasBody,
  commentCode,
  countAssignments,
  type Dialect,
  isMangled,
  markOf,
  rcfileOf,
  type Startup,
  type StartupInputs,
  type Takeover,
  type Task
} from "./shell.ts"

const quoteFish = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`

/** Packages write their substitutions for sh, so sh works them out. */
const word = (text: Text): string =>
  piecesOf(text)
    .map(([kind, piece]) => {
      if (kind === "text") return quoteFish(piece)
      if (kind === "variable") return `"$${piece}"`
      return `"$(/bin/sh -c ${quoteFish(kind === "form" ? `printf %s "${piece}"` : piece)})"`
    })
    .join("") || "''"

const code = (action: Action): string => {
  switch (action.op) {
    case "set":
      return `set -gx ${action.name} ${word(action.value)}`
    case "unset":
      return `set -e -g ${action.name}`
    case "alias":
      return `function ${action.name}; ${aliasBody(action.name, plainText(action.value).trim())} $argv; end`
    case "info":
      return `printf '%s\\n' ${word(action.value)}`
    case "error":
      return `printf '%s\\n' ${word(action.value)} >&2`
    case "comment":
      return commentCode(plainText(action.value))
    case "source":
      return `source ${word(action.value)}`
    case "command":
      return typeof action.line === "string"
        ? action.line
        : action.line.map((each) => word(argumentText(each))).join(" ")
  }
}

const takeoverCode = ({ code, ifProgram }: Takeover): string =>
  ifProgram ? `if test "$(type -t ${ifProgram} 2>/dev/null)" = file; exec ${code}; end` : `exec ${code}`

const programCode = (argv: ReadonlyArray<string>, takeover?: Takeover): Array<string> => [
  `set argv ${argv.map((each, i) => (isMangled(each) ? `$argv[${i + 1}]` : word(argumentText(each)))).join(" ")}`,
  ...argv.slice(0, countAssignments(argv)).map(() => "set -gx (string split -m1 = -- $argv[1]); set -e argv[1]"),
  ...(takeover ? [takeoverCode({ ...takeover, code: `${takeover.code} $argv[2..]` })] : []),
  'if test "$(type -t -- $argv[1] 2>/dev/null)" = file; exec $argv; end',
  "$argv"
]

const promptCode = ({ settings }: StartupInputs): Array<string> => {
  const parts = ["printf '%s ' $REZ_ENV_PROMPT", 'printf %s "$own"']
  const body = (settings.prefix_prompt ? parts : parts.reverse()).join("; ")
  // The user's prompt runs first, so that it sees the last command's status.
  return settings.set_prompt
    ? ["functions -c fish_prompt _reeve_prompt", `function fish_prompt; set -l own "$(_reeve_prompt)"; ${body}; end`]
    : []
}

const workOf = (task: Task, inputs: StartupInputs): Array<string> => {
  if (task._tag === "Program") return programCode(task.argv, inputs.takeover)
  if (task._tag === "Code") return [...(inputs.takeover ? [takeoverCode(inputs.takeover)] : []), task.code]
  // fish cannot read a script from a socket.
  if (task._tag === "Stdin") return ["/bin/cat | source"]
  return [...promptCode(inputs), ...(task.welcome ? [`printf '%s\\n' ${quoteFish(task.welcome)}`] : [])]
}

const startup = (task: Task, inputs: StartupInputs): Startup => {
  const { shell, folder, settings } = inputs
  const rcfile = rcfileOf(task, inputs)
  const enter = [
    `set -gx REZ_ENV_PROMPT "$REZ_ENV_PROMPT"${quoteFish(markOf(inputs))}`,
    `source ${quoteFish(inputs.contextFile)}`
  ]
  const own = rcfile ? [`source ${quoteFish(rcfile)}`] : []
  // fish reads the user's configuration itself. Only a snippet on XDG_DATA_DIRS can come before that.
  const isEarly = settings.package_commands_sourced_first && rcfile === undefined
  const early = [
    'if test -n "$_REEVE_DIRS"; set -gx XDG_DATA_DIRS $_REEVE_DIRS; else; set -e XDG_DATA_DIRS; end',
    "set -e _REEVE_DIRS",
    ...enter
  ]
  const ordered = settings.package_commands_sourced_first ? [...enter, ...own] : [...own, ...enter]
  const steps = isEarly ? [] : ordered
  const file = joinPath(folder, "launch.fish")
  const fish = [
    shell.executable,
    ...(rcfile === undefined ? [] : ["--no-config"]),
    ...(task._tag === "Interactive" ? ["-i", "-C", `source ${quoteFish(file)}`] : [file])
  ]
  const borrow = `_REEVE_DIRS=$XDG_DATA_DIRS XDG_DATA_DIRS=${quoteLiteral(folder)}:\${XDG_DATA_DIRS:-/usr/local/share:/usr/share} exec "$@"`
  return {
    files: {
      [file]: [...steps, ...workOf(task, inputs)],
      ...(isEarly && { [joinPath(folder, "fish/vendor_conf.d/reeve.fish")]: early })
    },
    argv: isEarly ? ["/bin/sh", "-c", borrow, "sh", ...fish] : fish
  }
}

export const FISH: Dialect = { extension: "fish", statements: (_, actions) => actions.map(code), startup }
