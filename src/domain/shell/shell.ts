// What each family of shells has to provide.
import type { Settings } from "../config/table.ts"
import type { Action } from "../rex/operation.ts"

export const SHELL_NAMES = ["bash", "sh", "zsh", "csh", "tcsh", "fish"] as const
export type ShellName = (typeof SHELL_NAMES)[number]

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

/** One command that does a task's work, and can take the shell's place. A program's arguments go after it. */
export interface Takeover {
  readonly code: string
  /** It serves only if the shell takes this word for a program. */
  readonly ifProgram?: string | undefined
}

export interface StartupInputs {
  readonly shell: Shell
  readonly settings: Settings
  readonly folder: string
  readonly contextFile: string
  /** For a task that is not interactive: leave out the start-up file that this shell reads even for scripts. */
  readonly norc?: boolean | undefined
  readonly takeover?: Takeover | undefined
}

/** How a new shell is taken through a context and on to the user's command or prompt. */
export interface Startup {
  /** The lines of each file, by its path. */
  readonly files: Readonly<Record<string, ReadonlyArray<string>>>
  readonly argv: ReadonlyArray<string>
}

export interface Dialect {
  readonly extension: string
  /** The statements for each action. With `oneLine`, none of them needs a line of its own. */
  readonly statements: (shell: ShellName, actions: ReadonlyArray<Action>, oneLine: boolean) => Array<string>
  readonly startup: (task: Task, inputs: StartupInputs) => Startup
}

/** An argument that was not UTF-8 has lost its bytes on the way here, so the script takes it from the launcher. */
export const isMangled = (word: string): boolean => word.includes("\ufffd")

/** How many `NAME=value` words come before the program. */
export const countAssignments = (argv: ReadonlyArray<string>): number =>
  Math.max(
    0,
    argv.findIndex((word) => !/^[A-Za-z_]\w*=/.test(word))
  )

/** The context and the user's own start-up code, in the configured order. */
export const inOrder = ({ settings }: StartupInputs, enter: string, own: ReadonlyArray<string>): Array<string> =>
  settings.package_commands_sourced_first ? [enter, ...own] : [...own, enter]

export const markOf = ({ settings, shell }: StartupInputs): string => settings.plugins.shell[shell.name].prompt

export const commentCode = (text: string): string => `# ${text.replace(/\\$/gm, "\\ ").replaceAll("\n", "\n# ")}`

/** An alias for a program of its own name would otherwise call itself. */
export const aliasBody = (name: string, code: string): string =>
  code.split(/\s/)[0] === name ? `command ${code}` : code

/** The file to read in place of the usual start-up file; null for none. */
export const rcfileOf = (task: Task, { norc }: StartupInputs): string | null | undefined => {
  if (task._tag === "Interactive") return task.rcfile
  return norc ? null : undefined
}
