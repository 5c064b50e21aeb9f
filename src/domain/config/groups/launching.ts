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
  parent_variables: words([], "Variables whose inherited value is kept when a package appends or prepends."),
  all_parent_variables: flag(false, "Keep the inherited value of every variable in that way."),
  error_on_variable_conflict: flag(false, "Fail when two packages set one variable, unless the later uses `resetenv`."),
  resetting_variables: words([], "Variables that several packages may set even so."),
  all_resetting_variables: flag(false, "Allow that for every variable."),
  env_var_separators: setting("pairs", stringMap)(
    { CMAKE_MODULE_PATH: ";", DOXYGEN_TAGFILES: " " },
    "The separators of lists that do not use a colon."
  ),
  link_environments: flag(false, "Launch as with `--link`."),
  linked_variables: words(["PATH", "PYTHONPATH"], "The search paths that `--link` shortens."),
  linked_environments_path: optionalText(null, "Where its folders are kept. By default in the user's cache folder."),
  linked_environments_max_days: count(
    30,
    "Remove such a folder once it has not been used for this many days; 0 for never."
  ),
  standard_system_paths: paths([], "The folders that follow the packages' on `PATH`. By default the shell's own."),
  rez_tools_visibility: choice(
    "append",
    "prepend",
    "never"
  )("append", "Where `reeve` and its `rez` shims go on `PATH`: `append`, `prepend` or `never`."),
  suite_visibility: choice(
    "always",
    "never",
    "parent",
    "parent_priority"
  )(
    "always",
    "Which suites on `PATH` stay there: `always`, `never`, the context's `parent`, or all with `parent_priority`."
  ),
  optionvars: setting("pairs", () => Schema.NullOr(Schema.Record({ key: Schema.String, value: Schema.Unknown })))(
    null,
    "Values for the `optionvars()` function of package commands."
  ),

  default_shell: optionalText(
    "",
    "The shell when `--shell` is not given. By default the one that called reeve, or bash."
  ),
  package_commands_sourced_first: flag(true, "Run package commands before the user's start-up file, not after it."),
  set_prompt: flag(true, "Show `$REZ_ENV_PROMPT` in an interactive shell's prompt."),
  prefix_prompt: flag(true, "Put it before the prompt, not after it."),
  terminal_emulator_command: optionalText(
    null,
    "The command that `--detached` starts a shell with, such as `xterm -e`. By default one is looked for."
  ),
  suite_alias_prefix_char: text("+", "What the options of a suite's wrappers start with."),
  catch_rex_errors: flag(true, "Report a fault in package commands as one line, without Python's traceback."),

  resident_engine: flag(false, "Have a launch start the resident engine in the background, if none runs."),
  resident_engine_idle_seconds: count(3600, "The engine ends once it has had no caller for so long; 0 for never."),
  resident_engine_max_megabytes: count(500, "The engine ends once it holds more memory than this; 0 for no limit."),

  context_tracking_host: optionalText(
    "",
    "The AMQP broker, as `HOST[:PORT]`, that is told of each context; `stdout` prints the messages."
  ),
  context_tracking_amqp: setting("pairs", () => Schema.Struct(brokerFields()))(
    brokerDefaults("REZ.CONTEXT"),
    "The account, the exchange and the routing key of those messages."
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
    "The fields of the context file that a message holds; all if there are none."
  ),
  context_tracking_extra_fields: pairs({}, "More fields. One that is empty, or names an unset variable, is left out.")
}
