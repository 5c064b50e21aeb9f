import { writtenFilterSchema } from "../package/filter.ts"
import { ordererSchema } from "../package/orderer.ts"
import { Schema } from "../schema/schema.ts"
import { BUILD_SETTINGS } from "./groups/building.ts"
import { IDLE_SETTINGS } from "./groups/idle.ts"
import {
  choice,
  count,
  flag,
  flagsByName,
  integer,
  number,
  oneOrMany,
  optionalFlag,
  optionalText,
  paths,
  setting,
  stringMap,
  strings,
  text,
  type ValuesOf,
  words
} from "./groups/kinds.ts"
import { LAUNCH_SETTINGS } from "./groups/launching.ts"
import { OUTPUT_SETTINGS } from "./groups/output.ts"
import { PLUGINS } from "./groups/plugins.ts"
import { REMOTE_SETTINGS } from "./groups/remote.ts"

const platformMap = () => {
  const patterns = Schema.optional(Schema.NullOr(stringMap()))
  return Schema.Struct({ os: patterns, arch: patterns }, Schema.Record({ key: Schema.String, value: Schema.Unknown }))
}

export const SETTINGS = {
  packages_path: paths(
    ["~/packages", "~/.rez/packages/int", "~/.rez/packages/ext"],
    "The repositories to search, in order. A version in an earlier repository hides the same version in a later one."
  ),
  local_packages_path: text(
    "~/packages",
    "The user's local repository, which `--no-local` leaves out of the search path."
  ),
  release_packages_path: text("~/.rez/packages/int", "The repository that `release` installs to."),
  package_definition_python_path: optionalText(
    null,
    "The directory where `@include` looks for a module that was not copied into the package."
  ),
  tmpdir: optionalText(null, "The directory for temporary files. The default is `$TMPDIR`, or else `/tmp`."),
  context_tmpdir: optionalText(
    null,
    "The directory for the temporary files of running contexts. The default is `tmpdir`."
  ),

  implicit_packages: words(
    ["~platform=={system.platform}", "~arch=={system.arch}", "~os=={system.os}"],
    "Requests that are added to every resolve, unless `--no-implicit` is given."
  ),
  platform_map: setting("json", platformMap)(
    {},
    "Renames the detected `os` and `arch`. For each of the two, it maps regular expressions to their replacements."
  ),
  package_filter: setting("json", () => oneOrMany(writtenFilterSchema()))(
    null,
    "The [filters](#filters) that hide packages from resolves."
  ),
  package_orderers: setting("json", () => oneOrMany(ordererSchema()))(
    null,
    "The [orderers](#orderers) that decide which versions are preferred."
  ),
  variant_select_mode: choice("version_priority", "intersection_priority")(
    "version_priority",
    "Which variant is preferred: the one with higher versions of the requested packages (`version_priority`), or the one with more of those packages (`intersection_priority`)."
  ),
  allow_unversioned_packages: flag(
    true,
    "Treat a definition that is directly in a family's directory as a package with no version."
  ),
  error_on_missing_variant_requires: flag(
    true,
    "Fail the resolve when a variant requires a family that does not exist, instead of trying the other variants."
  ),
  solver_extensions: flag(
    false,
    "Make resolves follow [`provides` and `optional_requires`](extensions.md), which rez does not support."
  ),
  prune_failed_graph: flag(true, "Show only the requests and packages that are involved in a failure in its graph."),
  use_variant_shortlinks: flag(true, "Use the short symlink to a hashed variant as its root, if it has one."),
  variant_shortlinks_dirname: optionalText(
    "_v",
    "The subdirectory of a package's base directory that contains the short symlinks to hashed variants."
  ),

  resolve_caching: flag(true, "Cache resolves, and reuse one while none of the files that it consulted has changed."),
  cache_listdir: flag(true, "Cache the directory listings of package families."),
  cache_package_files: flag(true, "Cache the data that the solver needs from definitions that do not need Python."),
  resource_caching_maxsize: number(
    -1,
    "How many listings and definitions a process caches in memory between resolves. -1 means any number, and 0 means none."
  ),
  resolve_cache_check: choice("files", "folders")(
    "files",
    "What is checked before a cached resolve is reused: every consulted file (`files`), or only family directories and the resolved packages (`folders`)."
  ),
  local_cache_max_bytes: count(268435456, "The size limit of the cache on local disk. 0 turns that cache off."),
  memcached_uri: setting("words", () => Schema.NullOr(strings()))(
    [],
    "The memcached servers through which machines share their caches, each as `HOST`, `HOST:PORT` or `unix:PATH`."
  ),
  memcached_time_budget: number(0.8, "The total time, in seconds, that one resolve may spend waiting for memcached."),
  memcached_signing_key: optionalText(
    null,
    "A secret with which entries in memcached are signed. Entries without a valid signature are ignored."
  ),
  memcached_resolve_min_compress_len: integer(
    1,
    "Compress a resolve in memcached if it has more bytes than this. 0 means never."
  ),
  memcached_listdir_min_compress_len: integer(
    16384,
    "Compress directory listings in memcached if they have more bytes than this. 0 means never."
  ),
  memcached_package_file_min_compress_len: integer(
    16384,
    "Compress definitions in memcached if they have more bytes than this. 0 means never."
  ),

  cache_packages_path: optionalText(
    null,
    "The directory of the [package cache](caching.md#the-package-cache). If it is not set, payloads are not cached."
  ),
  read_package_cache: flag(true, "Use the copies in the package cache as packages' roots."),
  write_package_cache: flag(true, "Copy the payloads of a context into the package cache."),
  package_cache_async: flag(true, "Copy payloads in the background, without delaying the launch."),
  package_cache_during_build: flag(false, "Use the package cache for builds too."),
  package_cache_local: flag(false, "Also cache packages from the local repository."),
  package_cache_same_device: flag(false, "Also cache packages that are on the same device as the package cache."),
  package_cache_max_variant_days: integer(
    30,
    "Cleaning deletes a cached variant that has not been used for this many days. 0 means never."
  ),
  package_cache_clean_limit: number(
    0.5,
    "The time, in seconds, to spend cleaning the package cache after each copy. It applies only if it is above 0."
  ),
  package_cache_log_days: integer(7, "How many days of the package cache's logs to retain."),
  package_cache_space_buffer: integer(104857600, "How many bytes must remain free on the package cache's disk."),
  package_cache_used_threshold: integer(
    80,
    "When the disk is fuller than this percentage, the size of each payload is checked before it is copied."
  ),
  default_cachable: optionalFlag(
    false,
    "Whether a package that does not set `cachable` is cachable. With `None`, it is cachable if it is relocatable."
  ),
  default_cachable_per_package: flagsByName(null, "Overrides `default_cachable` by package name."),
  default_cachable_per_repository: flagsByName(
    null,
    "Overrides `default_cachable` and `default_cachable_per_package` by repository path."
  ),
  default_relocatable: flag(
    true,
    "Whether a package that does not set `relocatable` still works when it is copied to another directory."
  ),
  default_relocatable_per_package: flagsByName(null, "Overrides `default_relocatable` by package name."),
  default_relocatable_per_repository: flagsByName(
    null,
    "Overrides `default_relocatable` and `default_relocatable_per_package` by repository path."
  ),

  ...REMOTE_SETTINGS,
  ...LAUNCH_SETTINGS,
  ...OUTPUT_SETTINGS,
  ...BUILD_SETTINGS,
  plugins: PLUGINS,
  ...IDLE_SETTINGS,

  disable_rez_1_compatibility: flag(
    true,
    "Refuse rez-1 style commands, which are a list of shell lines, and set no rez-1 environment variables."
  ),
  error_old_commands: flag(false, "Refuse rez-1 style commands even when rez-1 compatibility is on."),
  warn_old_commands: flag(true, "Warn when rez-1 style commands are converted."),
  rez_1_environment_variables: flag(
    false,
    "When rez-1 compatibility is on, also set `REZ_REQUEST`, `REZ_RESOLVE` and the other rez-1 environment variables."
  )
}

export type SettingName = keyof typeof SETTINGS

export type Settings = ValuesOf<typeof SETTINGS>

export const SETTING_NAMES = Object.keys(SETTINGS) as ReadonlyArray<SettingName>

/** Whether the setting is a dict whose keys reeve knows, and each of which has a default. */
export const hasFixedKeys = (name: string): name is "plugins" | "context_tracking_amqp" =>
  name === "plugins" || name === "context_tracking_amqp"
