import { Orderer } from "../package/orderer.ts"
import { Schema } from "../schema.ts"

/** How a setting is written in its `REZ_X` variable. `json` ones have only `REZ_X_JSON`. */
export type VariableForm = "text" | "flag" | "number" | "words" | "paths" | "pairs" | "json"

export interface Setting<A> {
  /** A function, so that a launch builds only the schemas of what the site has set. */
  readonly schema: () => Schema.Schema<A>
  readonly form: VariableForm
  readonly default: A
  readonly description: string
}

const setting =
  <A>(form: VariableForm, schema: () => Schema.Schema<A>) =>
  (fallback: A, description: string): Setting<A> => ({ schema, form, default: fallback, description })

const strings = () => Schema.Array(Schema.String)
const stringMap = () => Schema.Record({ key: Schema.String, value: Schema.String })
const oneOrMany = <A>(item: Schema.Schema<A>) => Schema.Union(item, Schema.Array(item), Schema.Null)

const flag = setting("flag", () => Schema.Boolean)
const text = setting("text", () => Schema.String)
const optionalText = setting("text", () => Schema.NullOr(Schema.String))
const optionalFlag = setting("flag", () => Schema.NullOr(Schema.Boolean))
const number = setting("number", () => Schema.Number)
const count = setting("number", () => Schema.Int.pipe(Schema.nonNegative()))
const flagsByName = setting("pairs", () =>
  Schema.NullOr(
    Schema.Record({ key: Schema.String, value: Schema.NullOr(Schema.Union(Schema.Boolean, Schema.Literal(0, 1))) })
  )
)
const words = setting("words", strings)
const paths = setting("paths", strings)
const choice = <const A extends string>(...options: readonly [A, ...Array<A>]) =>
  setting<A>("text", () => Schema.Literal(...options) as Schema.Schema<A>)

export const writtenFilterSchema = () => {
  const rules = Schema.optional(Schema.Union(Schema.String, strings()))
  return Schema.Struct({ excludes: rules, includes: rules })
}

const pluginsSchema = () => {
  const shell = Schema.Struct({ prompt: Schema.String, executable_fullpath: Schema.NullOr(Schema.String) })
  return Schema.Struct({
    shell: Schema.Struct({ bash: shell, sh: shell }),
    package_repository: Schema.Struct({ filesystem: Schema.Struct({ package_filenames: strings() }) })
  })
}

export const SETTINGS = {
  packages_path: paths(
    ["~/packages", "~/.rez/packages/int", "~/.rez/packages/ext"],
    "The repositories to search. A version in an earlier one hides the same version in a later one."
  ),
  local_packages_path: text("~/packages", "The user's own repository, which `--no-local` leaves out."),
  release_packages_path: text(
    "~/.rez/packages/int",
    "The site's repository, which definitions read through `rez.config`."
  ),
  package_definition_python_path: optionalText(
    null,
    "Where `@include` looks for a module that was not copied into the package."
  ),
  tmpdir: optionalText(null, "The folder for temporary files. By default `$TMPDIR`, or `/tmp`."),
  context_tmpdir: optionalText(null, "The folder for the files of running contexts. By default `tmpdir`."),

  implicit_packages: words(
    ["~platform=={system.platform}", "~arch=={system.arch}", "~os=={system.os}"],
    "Requests added to every resolve, unless `--no-implicit` is given."
  ),
  platform_map: setting("json", () => Schema.Record({ key: Schema.String, value: stringMap() }))(
    {},
    "Renames `system.os` and `system.arch`: for each, regular expressions and their replacements."
  ),
  package_filter: setting("json", () => oneOrMany(writtenFilterSchema()))(
    null,
    "Filters, each with `excludes` and `includes` rules, that hide packages from resolves."
  ),
  package_orderers: setting("json", () => oneOrMany(Orderer))(null, "Orderers that say which versions are preferred."),
  variant_select_mode: choice("version_priority", "intersection_priority")(
    "version_priority",
    "Prefer variants with higher versions of requested packages (`version_priority`), or with more of them (`intersection_priority`)."
  ),
  allow_unversioned_packages: flag(true, "Whether a definition directly in a family's folder is a package."),
  error_on_missing_variant_requires: flag(
    true,
    "Fail when a variant that is tried names a family that does not exist, and do not try the other variants."
  ),
  prune_failed_graph: flag(true, "Leave out of a failure's graph the requests and packages that play no part in it."),
  use_variant_shortlinks: flag(true, "Use a hashed variant's short link as its root, where it has one."),
  variant_shortlinks_dirname: optionalText("_v", "The folder of those links in a package's base."),

  resolve_caching: flag(true, "Keep resolves, and use one again while nothing that it consulted has changed."),
  cache_listdir: flag(true, "Keep the listings of families."),
  cache_package_files: flag(true, "Keep what the solver needs of plain definitions."),
  resource_caching_maxsize: number(
    -1,
    "How many listings and definitions a process keeps in memory between resolves; -1 for any number."
  ),
  resolve_cache_check: choice("files", "folders")(
    "files",
    "Check every consulted file of a kept resolve (`files`), or only family folders and resolved packages (`folders`)."
  ),
  local_cache_max_bytes: count(268435456, "The size of the cache on local disk. 0 turns it off."),
  memcached_uri: setting("words", () => Schema.NullOr(strings()))(
    [],
    "The memcached servers that machines share their caches through."
  ),
  memcached_time_budget: number(0.8, "The seconds that one resolve may spend waiting for memcached."),
  memcached_signing_key: optionalText(
    null,
    "A secret that entries in memcached are signed with. Others are passed over."
  ),
  memcached_resolve_min_compress_len: count(1, "Compress resolves of more bytes than this in memcached; 0 for never."),
  memcached_listdir_min_compress_len: count(16384, "The same for listings."),
  memcached_package_file_min_compress_len: count(16384, "The same for definitions."),

  cache_packages_path: optionalText(null, "The folder of the package cache. With none, payloads are not cached."),
  read_package_cache: flag(true, "Use cached payloads as roots."),
  write_package_cache: flag(true, "Copy the payloads of a context into the cache."),
  package_cache_async: flag(true, "Copy in the background, and do not hold up the launch."),
  package_cache_during_build: flag(false, "Use the package cache for builds too."),
  package_cache_local: flag(false, "Cache packages of the local repository too."),
  package_cache_same_device: flag(false, "Cache packages that are on the cache's own disk too."),
  package_cache_max_variant_days: count(30, "Cleaning removes what has not been used for this many days; 0 for never."),
  package_cache_clean_limit: number(0.5, "If above 0, the seconds spent on cleaning after each copy."),
  package_cache_log_days: count(7, "The days of logs that are kept."),
  package_cache_space_buffer: count(104857600, "The bytes that must stay free on the cache's disk."),
  package_cache_used_threshold: count(
    80,
    "Once this percentage of the disk is used, each payload is measured before it is copied."
  ),
  default_cachable: optionalFlag(
    false,
    "Whether a package that does not say is cachable. With None, as it is relocatable."
  ),
  default_cachable_per_package: flagsByName(null, "Overrides that by package name."),
  default_cachable_per_repository: flagsByName(null, "Overrides both by repository path."),
  default_relocatable: flag(true, "Whether a package that does not say works from another folder."),
  default_relocatable_per_package: flagsByName(null, "Overrides that by package name."),
  default_relocatable_per_repository: flagsByName(null, "Overrides both by repository path."),

  parent_variables: words([], "Variables whose inherited value is kept when a package appends or prepends."),
  all_parent_variables: flag(false, "Keep the inherited value of every variable in that way."),
  env_var_separators: setting("pairs", stringMap)(
    { CMAKE_MODULE_PATH: ";", DOXYGEN_TAGFILES: " " },
    "The separators of lists that do not use a colon."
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

  default_shell: optionalText("", "The shell when `--shell` is not given: `bash` or `sh`. By default bash."),
  package_commands_sourced_first: flag(true, "Run package commands before the user's start-up file, not after it."),
  set_prompt: flag(true, "Show `$REZ_ENV_PROMPT` in an interactive shell's prompt."),
  prefix_prompt: flag(true, "Put it before the prompt, not after it."),
  image_viewer: optionalText(
    null,
    "The command that shows a graph. By default the desktop's own, if there is a desktop."
  ),
  dot_image_format: text("png", "The format in which a graph is shown. Without Graphviz it is SVG."),
  quiet: flag(false, "Print no warnings and no welcome message."),
  debug_all: flag(false, "Turn every `debug_` setting on."),
  debug_none: flag(false, "Turn every `debug_` setting off."),
  debug_memcache: flag(false, "Print each request to memcached."),
  debug_resolve_memcache: flag(false, "Print why a kept resolve is used, or not."),
  plugins: setting("json", pluginsSchema)(
    {
      shell: { bash: { prompt: ">", executable_fullpath: null }, sh: { prompt: ">", executable_fullpath: null } },
      package_repository: { filesystem: { package_filenames: ["package"] } }
    },
    "Each shell's `prompt` mark and `executable_fullpath`, and the `package_filenames` of definitions."
  ),

  disable_rez_1_compatibility: flag(
    true,
    "Refuse commands written as a list of shell lines, and set no rez-1 variables."
  ),
  error_old_commands: flag(false, "Refuse such commands even with rez-1 compatibility."),
  warn_old_commands: flag(true, "Warn when such commands are converted."),
  rez_1_environment_variables: flag(
    false,
    "With rez-1 compatibility, also set `REZ_REQUEST`, `REZ_RESOLVE` and the like."
  )
}

export type SettingName = keyof typeof SETTINGS

export type Settings = { readonly [Name in SettingName]: (typeof SETTINGS)[Name]["default"] }

export const SETTING_NAMES = Object.keys(SETTINGS) as ReadonlyArray<SettingName>

/** Settings of rez that act on a launch there and not here. A site that sets one is warned. */
export const UNSUPPORTED_SETTINGS = ["context_tracking_host", "plugin_path"]
