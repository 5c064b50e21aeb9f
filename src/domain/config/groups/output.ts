import { Schema } from "../../schema/schema.ts"
import { COLOURS, type Role, STYLES } from "../../text/colour.ts"
import { flag, integer, optionalText, setting, text } from "./kinds.ts"

const colour = setting("text", () => Schema.NullOr(Schema.Literal(...COLOURS, "")))
const styles = setting("words", () => Schema.NullOr(Schema.Array(Schema.Literal(...STYLES))))

const looksOf = <R extends Role>(role: R, what: string, fore: (typeof COLOURS)[number] | null, bright = false) =>
  ({
    [`${role}_fore`]: colour(fore, `The colour of ${what}.`),
    [`${role}_back`]: colour(null, "Their background."),
    [`${role}_styles`]: styles(bright ? ["bright"] : [], "Their styles: `dim`, `normal` or `bright`.")
  }) as Record<`${R}_fore` | `${R}_back`, ReturnType<typeof colour>> & Record<`${R}_styles`, ReturnType<typeof styles>>

export const OUTPUT_SETTINGS = {
  image_viewer: optionalText(
    null,
    "The command that shows a graph. By default the desktop's own, if there is a desktop."
  ),
  dot_image_format: text("png", "The format in which a graph is shown. Without Graphviz it is SVG."),
  browser: optionalText(null, "The command that `help` opens a URL with. By default `$BROWSER`, or the desktop's own."),
  difftool: optionalText(null, "The command that `diff` compares two folders with. By default `diff -ru`."),
  documentation_url: text("", "What `help --manual` opens. By default reeve's own manual."),
  show_progress: flag(true, "On a terminal, name each package as it is copied."),
  shell_error_truncate_cap: integer(
    750,
    "How many characters of a failed program's output an error quotes; 0 for all."
  ),
  quiet: flag(false, "Print no warnings and no welcome message."),
  warn_all: flag(false, "Turn every `warn_` setting on."),
  warn_none: flag(false, "Turn every `warn_` setting off."),
  warn_shell_startup: flag(false, "Warn of an option of `env` that another overrides."),
  warn_untimestamped: flag(false, "Warn of resolved packages that have no timestamp."),
  debug_all: flag(false, "Turn every `debug_` setting on."),
  debug_none: flag(false, "Turn every `debug_` setting off."),
  debug_memcache: flag(false, "Print each request to memcached."),
  debug_resolve_memcache: flag(false, "Print why a cached resolve is used, or not."),
  debug_file_loads: flag(false, "Name each settings file, definition and context that is read."),
  debug_resources: flag(false, "Name each family that is listed, and each payload that is copied."),
  debug_package_exclusions: flag(false, "Name each package that a filter hides from a search, with the rule."),
  debug_context_tracking: flag(false, "Print each tracking message, wait for the broker, and say what came of it."),
  debug_shell_startup: flag(false, "Print the command and the files that start a shell."),
  debug_old_commands: flag(false, "Print what commands in the form of rez 1 become."),

  color_enabled: setting("flag or text", () => Schema.Union(Schema.Boolean, Schema.Literal("force")))(
    true,
    "Colour output on a terminal, unless `NO_COLOR` is set. With `force`, everywhere."
  ),
  ...looksOf("critical", "failed resolves and missing roots", "red", true),
  ...looksOf("error", "errors", "red"),
  ...looksOf("warning", "warnings", "yellow"),
  ...looksOf("info", "progress lines", "green"),
  ...looksOf("debug", "debugging lines", "blue"),
  ...looksOf("heading", "headings", null, true),
  ...looksOf("local", "local packages", "green"),
  ...looksOf("implicit", "implicit requests", "cyan"),
  ...looksOf("ephemeral", "ephemerals", "blue"),
  ...looksOf("alias", "a suite's aliases", "cyan")
}
