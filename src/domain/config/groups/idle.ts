import { Schema } from "../../schema/schema.ts"
import { flag, integer, setting, text, words } from "./kinds.ts"

const NO_GUI = "No effect: it is for rez's Qt interface, and `reeve ui` runs in a browser."
const WINDOWS = "No effect: it matters only on Windows."
const RETIRED = "No effect: rez has retired it too."

/** Settings of rez that can have no meaning here. Each description is the reason. */
export const IDLE_SETTINGS = {
  new_session_popen_args: setting("json", () => Schema.Unknown)(
    null,
    "No effect: it holds arguments for Python's `Popen`."
  ),
  memcached_context_file_min_compress_len: integer(1, "No effect: context files are not cached in memcached."),
  pathed_env_vars: words(["*PATH"], WINDOWS),
  create_executable_script_mode: text("single", WINDOWS),
  use_pyside: flag(false, NO_GUI),
  use_pyqt: flag(false, NO_GUI),
  gui_threads: flag(true, NO_GUI),
  rxt_as_yaml: flag(false, RETIRED),
  warn_commands2: flag(false, RETIRED),
  error_commands2: flag(false, RETIRED),
  rez_1_cmake_variables: flag(false, RETIRED)
}

const NO_SHELL = "No effect: reeve does not start this shell."
const ONLY_GIT = "No effect: reeve releases only from git."

/** The same for rez's keys below `plugins`. */
export const IDLE_PLUGIN_KEYS: Readonly<Record<string, string>> = {
  "plugins.shell.cmd": WINDOWS,
  "plugins.shell.gitbash": WINDOWS,
  "plugins.shell.powershell": NO_SHELL,
  "plugins.shell.pwsh": NO_SHELL,
  "plugins.release_vcs.hg": ONLY_GIT,
  "plugins.release_vcs.svn": ONLY_GIT,
  "plugins.build_process": "No effect: builds are always local.",
  "plugins.command": "No effect: the site has no command plug-in.",
  "plugins.package_repository.filesystem.check_package_definition_files":
    "No effect: a folder with no definition is never a package."
}
