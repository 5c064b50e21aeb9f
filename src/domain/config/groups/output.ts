import { Schema } from "../../schema/schema.ts"
import { COLOURS, type Role, STYLES } from "../../text/colour.ts"
import { flag, integer, optionalText, setting, text } from "./kinds.ts"

const colour = setting("text", () => Schema.NullOr(Schema.Literal(...COLOURS, "")))
const styles = setting("words", () => Schema.NullOr(Schema.Array(Schema.Literal(...STYLES))))

const looksOf = <R extends Role>(role: R, what: string, fore: (typeof COLOURS)[number] | null, bright = false) =>
  ({
    [`${role}_fore`]: colour(fore, `The text colour of ${what}.`),
    [`${role}_back`]: colour(null, `The background colour of ${what}.`),
    [`${role}_styles`]: styles(
      bright ? ["bright"] : [],
      `The text styles of ${what}: \`dim\`, \`normal\` or \`bright\`.`
    )
  }) as Record<`${R}_fore` | `${R}_back`, ReturnType<typeof colour>> & Record<`${R}_styles`, ReturnType<typeof styles>>

export const OUTPUT_SETTINGS = {
  image_viewer: optionalText(
    null,
    "The command that displays a graph. The default is the desktop's viewer, if there is a desktop."
  ),
  dot_image_format: text(
    "png",
    "The image format in which a graph is displayed. If Graphviz is not installed, SVG is used."
  ),
  browser: optionalText(
    null,
    "The command that `help` and `ui` open a URL with. The default is `$BROWSER`, or else the desktop's browser."
  ),
  difftool: optionalText(null, "The command that `diff` compares two directories with. The default is `diff -ru`."),
  documentation_url: text("", "The URL that `help --manual` opens. The default is reeve's own manual."),
  show_progress: flag(
    true,
    "On a terminal, show progress while packages are copied, downloaded, published or checked."
  ),
  shell_error_truncate_cap: integer(
    750,
    "How many characters of a failed program's output an error message quotes. 0 means all of it."
  ),
  quiet: flag(false, "Print no warnings and no welcome message."),
  warn_all: flag(false, "Turn every `warn_` setting on."),
  warn_none: flag(false, "Turn every `warn_` setting off."),
  warn_shell_startup: flag(false, "Warn when one option of `env` is overridden by another."),
  warn_untimestamped: flag(false, "Warn about resolved packages that have no timestamp."),
  debug_all: flag(false, "Turn every `debug_` setting on."),
  debug_none: flag(false, "Turn every `debug_` setting off."),
  debug_memcache: flag(false, "Print each request to memcached."),
  debug_resolve_memcache: flag(
    false,
    "Print why a cached resolve is or is not used, for both the local cache and memcached."
  ),
  debug_file_loads: flag(false, "Print the path of each settings file, definition and context that is read."),
  debug_resources: flag(false, "Print each family that is listed, and each payload that is copied."),
  debug_package_exclusions: flag(false, "Print each package that a filter hides, with the rule that hides it."),
  debug_context_tracking: flag(false, "Print each tracking message, wait for the broker, and report the outcome."),
  debug_shell_startup: flag(false, "Print the command and the files that start a shell."),
  debug_old_commands: flag(false, "Print the result of converting rez-1 style commands."),

  color_enabled: setting("flag or text", () => Schema.Union(Schema.Boolean, Schema.Literal("force")))(
    true,
    "Use colour on a terminal, unless `NO_COLOR` is set. With `force`, use colour for all output."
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
