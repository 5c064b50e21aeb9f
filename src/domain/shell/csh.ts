// Code for csh and tcsh, and how they are started.
import { type Action, literal, plainText, type Text } from "../rex/operation.ts"
import { joinPath } from "../text/path.ts"
import { piecesOf } from "./pieces.ts"
import { argumentText, quoteLiteral } from "./quote.ts"
import {
  commentCode,
  countAssignments,
  type Dialect,
  inOrder,
  isMangled,
  markOf,
  rcfileOf,
  type StartupInputs,
  type Takeover,
  type Task
} from "./shell.ts"

/** A backslash goes outside the quotes, where no option of tcsh changes its meaning. */
export const quoteCsh = (text: string): string =>
  `'${text.replace(/['\\!\n]/g, (char) => (char === "\n" ? "\\\n" : `'\\${char}'`))}'`

/** The builtins that cannot be `exec`ed, as no system has a program that does their work. */
const BUILTINS =
  "alias cd dirs eval exit limit rehash set setenv source umask unalias unset unsetenv where which".split(" ")

/** Writes statements in order, since what can be read safely depends on those before. */
class Writer {
  readonly lines: Array<string> = []
  private readonly defined = new Set<string>()

  /** An unset variable is an error to csh, so one that may be is first copied by a statement of its own. */
  word(text: Text): string {
    const quoted = piecesOf(text).map(([kind, piece]) => {
      if (kind === "command") return `"\`${piece}\`"`
      if (kind === "form" && /^\$\{\w+(?::[htre])+\}$/.test(piece)) return `"${piece}"`
      if (kind !== "variable") return quoteCsh(piece)
      if (this.defined.has(piece)) return `\${${piece}:q}`
      const copy = `_reeve_${piece}`
      this.lines.push(`set ${copy} = ''`, `if ($?${piece}) eval 'set ${copy} = '"''"'\${${piece}:q}'`)
      return `\${${copy}:q}`
    })
    return (quoted[0]?.startsWith("'") ? "" : "''") + quoted.join("")
  }

  add(action: Action): void {
    const code = this.code(action)
    this.lines.push(code)
    if (action.op === "set") this.defined.add(action.name)
    else if (action.op === "unset") this.defined.delete(action.name)
    else if (action.op === "source" || action.op === "command") this.defined.clear()
  }

  private code(action: Action): string {
    switch (action.op) {
      case "set":
        return `setenv ${action.name} ${this.word(action.value)}`
      case "unset":
        return `unsetenv ${action.name}`
      case "alias":
        return `alias ${action.name} ${quoteCsh(plainText(action.value).trim())}`
      // csh's echo reads backslashes, and it has no way to write to standard error.
      case "info":
      case "error":
        return `/bin/sh -c 'printf "%s\\n" "$0"${action.op === "error" ? " >&2" : ""}' ${this.word(action.value)}`
      case "comment":
        return commentCode(plainText(action.value))
      case "source":
        return `source ${this.word(action.value)}`
      case "command":
        return typeof action.line === "string"
          ? action.line
          : action.line.map((word) => this.word(argumentText(word))).join(" ")
    }
  }
}

const statements = (actions: ReadonlyArray<Action>): Array<string> => {
  const writer = new Writer()
  for (const action of actions) writer.add(action)
  return writer.lines
}

/** `exec` ends the shell if there is no such program, as running it would. */
const takeoverCode = ({ code, ifProgram }: Takeover): Array<string> => {
  if (!ifProgram) return [`exec ${code}`]
  return BUILTINS.includes(ifProgram) ? [] : [`if ("\`alias ${ifProgram}\`" == "") exec ${code}`]
}

const programCode = (argv: ReadonlyArray<string>, takeover?: Takeover): Array<string> => {
  const writer = new Writer()
  const first = countAssignments(argv)
  for (const word of argv.slice(0, first)) {
    const [name = "", value = ""] = word.split(/=(.*)/s)
    writer.add({ op: "set", name, value: argumentText(value) })
  }
  const [program = ""] = argv.slice(first)
  const words = argv
    .map((word, i) => (isMangled(word) ? `$argv[${i + 1}]:q` : writer.word(argumentText(word))))
    .slice(first)
  const replace = `exec ${words.join(" ")}`
  if (!/^[\w.+:@-]+$/.test(program)) return [...writer.lines, replace]
  // An alias or a builtin is recognised only when it is not quoted.
  const inside = [[program, ...words.slice(1)].join(" "), "exit $status"]
  return [
    ...writer.lines,
    ...(takeover ? takeoverCode({ ...takeover, code: [takeover.code, ...words.slice(1)].join(" ") }) : []),
    ...(BUILTINS.includes(program) ? [] : [`if ("\`alias ${program}\`" == "") ${replace}`]),
    ...inside
  ]
}

const usualFiles = ({ shell }: StartupInputs): Array<string> => [
  "if (-r /etc/csh.cshrc && ! $?_REEVE_HOME) source /etc/csh.cshrc",
  ...(shell.name === "tcsh"
    ? [
        'if (-r "$HOME/.tcshrc") source "$HOME/.tcshrc"',
        'if (! -r "$HOME/.tcshrc" && -r "$HOME/.cshrc") source "$HOME/.cshrc"'
      ]
    : ['if (-r "$HOME/.cshrc") source "$HOME/.cshrc"'])
]

const promptCode = ({ settings, shell }: StartupInputs): Array<string> => {
  const mark = shell.name === "tcsh" ? `\${REZ_ENV_PROMPT:as/%/%%/:q}` : `\${REZ_ENV_PROMPT:q}`
  return settings.set_prompt
    ? [`set prompt = ${settings.prefix_prompt ? `${mark}' '$prompt:q` : `$prompt:q${mark}' '`}`]
    : []
}

const startup = (task: Task, inputs: StartupInputs) => {
  const { shell, folder, takeover } = inputs
  const mark = statements([
    {
      op: "set",
      name: "REZ_ENV_PROMPT",
      value: [
        [false, "$REZ_ENV_PROMPT"],
        [true, markOf(inputs)]
      ]
    }
  ])
  const rcfile = rcfileOf(task, inputs)
  const named = rcfile ? [`source ${quoteCsh(rcfile)}`] : []
  const own = rcfile === undefined ? usualFiles(inputs) : named
  const steps = [...mark, ...inOrder(inputs, `source ${quoteCsh(inputs.contextFile)}`, own)]
  if (task._tag === "Program" || task._tag === "Code") {
    const file = joinPath(folder, "launch.csh")
    const direct = takeover ? takeoverCode(takeover) : []
    const work = task._tag === "Code" ? [...direct, task.code] : programCode(task.argv, takeover)
    return { files: { [file]: [...steps, ...work] }, argv: [shell.executable, "-f", file] }
  }
  // csh reads its start-up file only from HOME, so that names the context's folder until the file puts it back.
  const launch = `_REEVE_HOME=$HOME HOME=${quoteLiteral(folder)} exec ${quoteLiteral(shell.executable)} ${task._tag === "Stdin" ? "-s" : "-i"}`
  const welcome =
    task._tag === "Interactive" && task.welcome ? statements([{ op: "info", value: literal(task.welcome) }]) : []
  const rc = [
    "setenv HOME $_REEVE_HOME:q",
    "set home = $_REEVE_HOME:q",
    ...steps,
    "unsetenv _REEVE_HOME",
    ...(task._tag === "Interactive" ? [...promptCode(inputs), ...welcome] : [])
  ]
  return { files: { [joinPath(folder, ".cshrc")]: rc }, argv: ["/bin/sh", "-c", launch] }
}

export const CSH: Dialect = { extension: "csh", statements: (_, actions) => statements(actions), startup }
