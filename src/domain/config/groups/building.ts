import { Schema } from "../../schema/schema.ts"
import { choice, flag, integer, optionalText, paths, setting, text, words } from "./kinds.ts"

const threads = () =>
  Schema.Union(
    Schema.Int.pipe(Schema.filter((n) => n > 0, { description: "a number above 0" })),
    Schema.Literal("logical_cores", "physical_cores")
  )
const remap = () =>
  Schema.Struct({ record_path: Schema.String, pip_install: Schema.String, rez_install: Schema.String })

export const BUILD_SETTINGS = {
  build_directory: text("build", "The directory where a package is built, relative to its source directory."),
  build_thread_count: setting("number or text", threads)(
    "physical_cores",
    "The value of `REZ_BUILD_THREAD_COUNT`: a number, `logical_cores` or `physical_cores`."
  ),
  package_definition_build_python_paths: paths(
    [],
    "Directories that a source `package.py` and its preprocessing functions can import modules from."
  ),
  package_preprocess_function: optionalText(
    null,
    "A function that can change each definition before a build. Define it in the settings file, or give its name as `MODULE.NAME`."
  ),
  package_preprocess_mode: choice(
    "override",
    "before",
    "after"
  )(
    "override",
    "Whether a package's own `preprocess` runs instead of `package_preprocess_function` (`override`), `before` it or `after` it."
  ),
  make_package_temporarily_writable: flag(true, "Make a read-only package writable while a variant is added to it."),
  release_guard_requests: optionalText(
    null,
    "A file of requests that `release`, `rm`, `mv` and `pkg-ignore` [refuse to break](impact.md#the-guard)."
  ),
  release_hooks: words(
    [],
    "The hooks that run before and after a release: `command`, `emailer`, `amqp`, or the name of a plug-in."
  ),
  plugin_path: paths([], "Directories that contain a `rezplugins` directory of [plug-ins](plugins.md)."),
  bind_module_path: paths([], "Directories that contain a site's own modules for `bind`."),
  default_build_process: text("local", "Where builds run. Any value other than `local` is an error."),
  debug_plugins: flag(false, "Print each plug-in that is found or loaded."),
  prompt_release_message: flag(false, "Ask for a release message in `editor` when none is given."),
  editor: optionalText(null, "The editor for release messages. The default is `$EDITOR`, or else vi."),
  max_package_changelog_chars: integer(
    65536,
    "The length to which a release's changelog is truncated. 0 means no limit."
  ),
  max_package_changelog_revisions: integer(
    0,
    "The maximum number of commits in a release's changelog. 0 means no limit."
  ),
  debug_package_release: flag(false, "Print the git commands and the hooks of a release."),
  debug_bind_modules: flag(false, "Print what `bind` finds."),
  pip_extra_args: words([], "Extra arguments for each `pip install` that `reeve pip` runs."),
  pip_install_remaps: setting("json", () => Schema.Array(remap()))(
    [],
    "Rules for unusual paths in a wheel's `RECORD`. For a path that matches `record_path`, `pip_install` is where pip put the file and `rez_install` is where it belongs in the package."
  )
}
