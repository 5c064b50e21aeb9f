// The programs that settings name: viewers, browsers, editors.
import * as Effect from "effect/Effect"
import type { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Process, ProcessError } from "../../../services/Process.ts"
import { findProgram } from "../../support/programs/programs.ts"
import type { Site } from "../site.ts"

/** A failed program's output, cut to `shell_error_truncate_cap`. */
export const excerptOf = ({ settings: { shell_error_truncate_cap: cap } }: Site, output: string): string => {
  const text = output.trim()
  return cap > 0 && text.length > cap ? `${text.slice(0, cap)}...` : text
}

export const runChecked = (site: Site, argv: ReadonlyArray<string>, program: string, hint: string, input = "") =>
  Effect.gen(function* () {
    const { status, stdout, stderr } = yield* (yield* Process).capture(argv, { environment: site.environment, input })
    if (status === 0) return stdout
    return yield* new ProcessError({
      program,
      problem: excerptOf(site, stderr) || `it ended with status ${status}`,
      hint
    })
  })

/** Such a setting is a command line, and the arguments go after it as they are. */
export const withArguments = (commandLine: string, ...args: ReadonlyArray<string>): Array<string> => [
  "/bin/sh",
  "-c",
  `${commandLine} "$@"`,
  "sh",
  ...args
]

export const desktopOpener = ({ environment }: Site): Effect.Effect<string | undefined, never, Fs | Host> =>
  Effect.gen(function* () {
    if ((yield* Host).platform === "osx") return "open"
    return (environment.DISPLAY || environment.WAYLAND_DISPLAY) && (yield* findProgram("xdg-open"))
      ? "xdg-open"
      : undefined
  })

/** The command line that opens a URL, if there is one. */
export const browserOf = (site: Site): Effect.Effect<string | undefined, never, Fs | Host> => {
  const named = site.settings.browser || site.environment.BROWSER
  return named ? Effect.succeed(named) : desktopOpener(site)
}
