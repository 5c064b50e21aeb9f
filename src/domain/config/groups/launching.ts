import { Schema } from "../../schema/schema.ts"
import { choice, count, flag, optionalText, pairs, paths, setting, stringMap, text, words } from "./kinds.ts"

export const brokerFields = () => ({
  userid: Schema.String,
  password: Schema.String,
  connect_timeout: Schema.Number,
  exchange_name: Schema.String,
  exchange_routing_key: Schema.String,
  message_delivery_mode: Schema.Literal(1, 2)
})

export const brokerDefaults = (exchange_routing_key: string) =>
  ({
    userid: "",
    password: "",
    connect_timeout: 10,
    exchange_name: "",
    exchange_routing_key,
    message_delivery_mode: 1
  }) as const

export const LAUNCH_SETTINGS = {
  parent_variables: words(
    [],
    "Environment variables whose inherited value is preserved when a package appends or prepends to them."
  ),
  all_parent_variables: flag(false, "Treat every environment variable as if it were in `parent_variables`."),
  error_on_variable_conflict: flag(
    false,
    "Fail when two packages set the same environment variable, unless the later one uses `resetenv`."
  ),
  resetting_variables: words(
    [],
    "Environment variables that several packages may set despite `error_on_variable_conflict`."
  ),
  all_resetting_variables: flag(false, "Treat every environment variable as if it were in `resetting_variables`."),
  env_var_separators: setting("pairs", stringMap)(
    { CMAKE_MODULE_PATH: ";", DOXYGEN_TAGFILES: " " },
    "The separators for environment variables whose items are not separated by colons."
  ),
  link_environments: flag(false, "Launch every environment as if `--link` were given."),
  linked_variables: words(["PATH", "PYTHONPATH"], "The search path variables that `--link` shortens."),
  linked_environments_path: optionalText(
    null,
    "Where the directories that `--link` creates are stored. The default is in reeve's cache directory."
  ),
  linked_environments_max_days: count(
    30,
    "Delete a directory that `--link` created when it has not been used for this many days. 0 means never."
  ),
  standard_system_paths: paths(
    [],
    "The directories that come after the packages' own on `PATH`. The default is the shell's standard `PATH`."
  ),
  rez_tools_visibility: choice(
    "append",
    "prepend",
    "never"
  )("append", "How `reeve` and its `rez` shims are added to a context's `PATH`: `append`, `prepend` or `never`."),
  suite_visibility: choice(
    "always",
    "never",
    "parent",
    "parent_priority"
  )(
    "always",
    "Which suites stay on `PATH` in a new context: all (`always`), none (`never`), only the suite that launched it (`parent`), or all with that suite first (`parent_priority`)."
  ),
  optionvars: setting("pairs", () => Schema.NullOr(Schema.Record({ key: Schema.String, value: Schema.Unknown })))(
    null,
    "The values that the `optionvars()` function returns in package commands."
  ),

  default_shell: optionalText(
    "",
    "The shell to use when `--shell` is not given. The default is the shell that ran reeve, or else bash."
  ),
  package_commands_sourced_first: flag(
    true,
    "Run package commands before the user's shell startup file instead of after it."
  ),
  set_prompt: flag(true, "Show `$REZ_ENV_PROMPT` in an interactive shell's prompt."),
  prefix_prompt: flag(true, "Put `$REZ_ENV_PROMPT` before the prompt instead of after it."),
  terminal_emulator_command: optionalText(
    null,
    "The terminal command that `--detached` starts a shell with, such as `xterm -e`. By default reeve looks for an installed one."
  ),
  suite_alias_prefix_char: text("+", "The character that the options of a suite's wrappers start with."),
  catch_rex_errors: flag(true, "Report an error in package commands as one line, without the Python traceback."),

  resident_engine: flag(
    false,
    "Make a launch start the [resident engine](engine.md) in the background, if none is running."
  ),
  resident_engine_idle_seconds: count(
    3600,
    "The engine exits when it has been idle for this many seconds. 0 means never."
  ),
  resident_engine_max_megabytes: count(500, "The engine exits when it uses more memory than this. 0 means no limit."),

  context_tracking_host: optionalText(
    "",
    "The AMQP broker for [context tracking](#context-tracking), as `HOST[:PORT]`. The value `stdout` prints the messages instead."
  ),
  context_tracking_amqp: setting("pairs", () => Schema.Struct(brokerFields()))(
    brokerDefaults("REZ.CONTEXT"),
    "The account, exchange and routing key for context tracking messages."
  ),
  context_tracking_context_fields: words(
    [
      "status",
      "timestamp",
      "solve_time",
      "load_time",
      "from_cache",
      "package_requests",
      "implicit_packages",
      "resolved_packages"
    ],
    "The fields of the context to include in a tracking message. An empty list includes all of them."
  ),
  context_tracking_extra_fields: pairs(
    {},
    "Extra fields for tracking messages. A field that is empty, or refers to an unset environment variable, is left out."
  )
}
