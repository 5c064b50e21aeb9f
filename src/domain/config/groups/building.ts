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
  build_directory: text("build", "Where a package is built, relative to its source."),
  build_thread_count: setting("number or text", threads)(
    "physical_cores",
    "The value of `REZ_BUILD_THREAD_COUNT`: a number, `logical_cores` or `physical_cores`."
  ),
  package_definition_build_python_paths: paths(
    [],
    "Folders that a source's `package.py` and its preprocessing can import from."
  ),
  package_preprocess_function: optionalText(
    null,
    "A function, defined in the settings file or named as `MODULE.NAME`, that may change each definition before a build."
  ),
  package_preprocess_mode: choice(
    "override",
    "before",
    "after"
  )("override", "Whether a package's own `preprocess` runs in place of that function, `before` or `after` it."),
  make_package_temporarily_writable: flag(true, "Make a read-only package writable while a variant is added to it."),
  release_guard_requests: optionalText(
    null,
    "A file of requests that `release`, `rm`, `mv` and `pkg-ignore` [refuse to break](impact.md#the-guard)."
  ),
  release_hooks: words([], "The hooks that run around a release: `command`, `emailer`, `amqp`, or a plug-in's name."),
  plugin_path: paths([], "Folders that hold a `rezplugins` folder of [plug-ins](plugins.md)."),
  bind_module_path: paths([], "Folders of a site's own modules for `bind`."),
  default_build_process: text("local", "Where builds run. Anything but `local` is an error."),
  debug_plugins: flag(false, "Print each plug-in that is found or loaded."),
  prompt_release_message: flag(false, "Ask for a release message in `editor` when none is given."),
  editor: optionalText(null, "The command for that. By default `$EDITOR`, or vi."),
  max_package_changelog_chars: integer(65536, "The length that a release's changelog is cut to; 0 for any."),
  max_package_changelog_revisions: integer(0, "The most commits in it; 0 for any number."),
  debug_package_release: flag(false, "Print the git commands and the hooks of a release."),
  debug_bind_modules: flag(false, "Print what `bind` finds."),
  pip_extra_args: words([], "More arguments for each `pip install` of `reeve pip`."),
  pip_install_remaps: setting("json", () => Schema.Array(remap()))(
    [],
    "For a path in a wheel's `RECORD` that matches `record_path`: where pip put the file, and where it goes in the package."
  )
}
