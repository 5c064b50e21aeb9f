import { Schema } from "../../schema.ts"
import { SHELL_NAMES, type ShellName } from "../../shell/shell.ts"
import { setting, strings } from "../kinds.ts"

const forEachShell = <A>(make: (name: ShellName) => A) =>
  Object.fromEntries(SHELL_NAMES.map((name) => [name, make(name)])) as Record<ShellName, A>

const schema = () => {
  const shell = Schema.Struct({ prompt: Schema.String, executable_fullpath: Schema.NullOr(Schema.String) })
  return Schema.Struct({
    shell: Schema.Struct(forEachShell(() => shell)),
    package_repository: Schema.Struct({
      filesystem: Schema.Struct({
        package_filenames: strings(),
        file_lock_dir: Schema.NullOr(Schema.String),
        file_lock_timeout: Schema.Number
      })
    })
  })
}

export const PLUGINS = setting("json", schema)(
  {
    shell: forEachShell((name) => ({ prompt: name === "zsh" ? "%" : ">", executable_fullpath: null })),
    package_repository: { filesystem: { package_filenames: ["package"], file_lock_dir: null, file_lock_timeout: 10 } }
  },
  "Each shell's `prompt` mark and `executable_fullpath`, and the `package_filenames` of definitions."
)
