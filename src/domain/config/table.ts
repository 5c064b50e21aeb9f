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
    "The repositories to search. A version in an earlier one hides the same version in a later one."
  ),
  local_packages_path: text("~/packages", "The user's own repository, which `--no-local` leaves out."),
  release_packages_path: text("~/.rez/packages/int", "The repository that `release` installs to."),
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
  platform_map: setting("json", platformMap)(
    {},
    "Renames `system.os` and `system.arch`: for each, regular expressions and their replacements."
  ),
  package_filter: setting("json", () => oneOrMany(writtenFilterSchema()))(
    null,
    "Filters, each with `excludes` and `includes` rules, that hide packages from resolves."
  ),
  package_orderers: setting("json", () => oneOrMany(ordererSchema()))(
    null,
    "Orderers that say which versions are preferred."
  ),
  variant_select_mode: choice("version_priority", "intersection_priority")(
    "version_priority",
    "Prefer variants with higher versions of requested packages (`version_priority`), or with more of them (`intersection_priority`)."
  ),
  allow_unversioned_packages: flag(true, "Whether a definition directly in a family's folder is a package."),
  error_on_missing_variant_requires: flag(
    true,
    "Fail when a variant that is tried names a family that does not exist, and do not try the other variants."
  ),
  solver_extensions: flag(false, "Have resolves follow `provides` and `optional_requires`, which rez does not know."),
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
    "Check every consulted file of a cached resolve (`files`), or only family folders and resolved packages (`folders`)."
  ),
  local_cache_max_bytes: count(268435456, "The size of the cache on local disk. 0 turns it off."),
  memcached_uri: setting("words", () => Schema.NullOr(strings()))(
    [],
    "The memcached servers that machines share their caches through."
  ),
  memcached_time_budget: number(0.8, "The seconds that one resolve may spend waiting for memcached."),
  memcached_signing_key: optionalText(null, "A secret that entries in memcached are signed with. Others are ignored."),
  memcached_resolve_min_compress_len: integer(
    1,
    "Compress resolves of more bytes than this in memcached; 0 for never."
  ),
  memcached_listdir_min_compress_len: integer(16384, "The same for listings."),
  memcached_package_file_min_compress_len: integer(16384, "The same for definitions."),

  cache_packages_path: optionalText(null, "The folder of the package cache. With none, payloads are not cached."),
  read_package_cache: flag(true, "Use cached payloads as roots."),
  write_package_cache: flag(true, "Copy the payloads of a context into the cache."),
  package_cache_async: flag(true, "Copy in the background, and do not hold up the launch."),
  package_cache_during_build: flag(false, "Use the package cache for builds too."),
  package_cache_local: flag(false, "Cache packages of the local repository too."),
  package_cache_same_device: flag(false, "Cache packages that are on the cache's own disk too."),
  package_cache_max_variant_days: integer(
    30,
    "Cleaning removes what has not been used for this many days; 0 for never."
  ),
  package_cache_clean_limit: number(0.5, "If above 0, the seconds spent on cleaning after each copy."),
  package_cache_log_days: integer(7, "The days of logs that are kept."),
  package_cache_space_buffer: integer(104857600, "The bytes that must stay free on the cache's disk."),
  package_cache_used_threshold: integer(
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

  ...REMOTE_SETTINGS,
  ...LAUNCH_SETTINGS,
  ...OUTPUT_SETTINGS,
  ...BUILD_SETTINGS,
  plugins: PLUGINS,
  ...IDLE_SETTINGS,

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

export type Settings = ValuesOf<typeof SETTINGS>

export const SETTING_NAMES = Object.keys(SETTINGS) as ReadonlyArray<SettingName>

/** Whether the setting is a dict whose keys reeve knows, and each of which has a default. */
export const hasFixedKeys = (name: string): name is "plugins" | "context_tracking_amqp" =>
  name === "plugins" || name === "context_tracking_amqp"
