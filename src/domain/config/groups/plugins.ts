import { maybe, Schema } from "../../schema/schema.ts"
import { SHELL_NAMES, type ShellName } from "../../shell/shell.ts"
import { setting, stringMap, strings } from "./kinds.ts"
import { brokerDefaults, brokerFields } from "./launching.ts"

const forEachShell = <A>(make: (name: ShellName) => A) =>
  Object.fromEntries(SHELL_NAMES.map((name) => [name, make(name)])) as Record<ShellName, A>

const hookCommand = () =>
  Schema.Struct({
    command: Schema.String,
    args: Schema.optional(Schema.Union(Schema.String, strings())),
    pretty_args: Schema.optional(Schema.Boolean),
    user: maybe(Schema.String),
    env: Schema.optional(stringMap())
  })

export type HookCommand = ReturnType<typeof hookCommand>["Type"]

export const CMAKE_GENERATORS = {
  make: "Unix Makefiles",
  ninja: "Ninja",
  eclipse: "Eclipse CDT4 - Unix Makefiles",
  codeblocks: "CodeBlocks - Unix Makefiles"
}
export const CMAKE_TARGETS = ["Debug", "Release", "RelWithDebInfo"] as const

const schema = () => {
  const { String: text, Boolean: flag, Number: number, Struct } = Schema
  const maybeText = Schema.NullOr(text)
  const commands = Schema.Array(hookCommand())
  const shell = Struct({ prompt: text, executable_fullpath: maybeText })
  // A site's plug-ins choose their own keys.
  const ofPlugins = { key: text, value: Schema.Unknown }
  return Struct({
    command: Schema.optional(Schema.Record(ofPlugins)),
    shell: Struct(forEachShell(() => shell)),
    package_repository: Struct({
      filesystem: Struct({
        package_filenames: strings(),
        file_lock_type: Schema.Literal("default", "link", "mkdir", "symlink"),
        file_lock_dir: maybeText,
        file_lock_timeout: number
      })
    }),
    build_system: Struct(
      {
        cmake: Struct({
          build_system: text,
          build_target: text,
          cmake_args: strings(),
          cmake_binary: maybeText,
          make_binary: maybeText,
          install_pyc: flag
        })
      },
      ofPlugins
    ),
    release_vcs: Struct({
      tag_name: text,
      releasable_branches: Schema.NullOr(strings()),
      check_tag: flag,
      git: Struct({ allow_no_upstream: flag })
    }),
    release_hook: Struct(
      {
        emailer: Struct({
          smtp_host: text,
          smtp_port: number,
          sender: text,
          recipients: Schema.Union(text, strings()),
          subject: text,
          body: text
        }),
        command: Struct({
          print_commands: flag,
          print_output: flag,
          print_error: flag,
          cancel_on_error: flag,
          stop_on_error: flag,
          pre_build_commands: commands,
          pre_release_commands: commands,
          post_release_commands: commands
        }),
        amqp: Struct({
          ...brokerFields(),
          host: text,
          message_attributes: Schema.Record({ key: text, value: Schema.Unknown })
        })
      },
      ofPlugins
    )
  })
}

const LETTER = `{system.user} released {package.qualified_name} to {release.path}, after {release.previous_version}.

{release.message}

Variants:
{variants.paths}

Changes:
{release.changelog}`

export const PLUGINS = setting("json", schema)(
  {
    shell: forEachShell((name) => ({ prompt: name === "zsh" ? "%" : ">", executable_fullpath: null })),
    package_repository: {
      filesystem: {
        package_filenames: ["package"],
        file_lock_type: "default",
        file_lock_dir: null,
        file_lock_timeout: 10
      }
    },
    build_system: {
      cmake: {
        build_system: "make",
        build_target: "Release",
        cmake_args: ["-Wno-dev", "--no-warn-unused-cli"],
        cmake_binary: null,
        make_binary: null,
        install_pyc: true
      }
    },
    release_vcs: {
      tag_name: "{qualified_name}",
      releasable_branches: [],
      check_tag: false,
      git: { allow_no_upstream: false }
    },
    release_hook: {
      emailer: {
        smtp_host: "",
        smtp_port: 25,
        sender: "{system.user}@{system.hostname}",
        recipients: [],
        subject: "[rez] [release] {system.user} released {package.qualified_name}",
        body: LETTER
      },
      command: {
        print_commands: true,
        print_output: true,
        print_error: true,
        cancel_on_error: true,
        stop_on_error: true,
        pre_build_commands: [],
        pre_release_commands: [],
        post_release_commands: []
      },
      amqp: { ...brokerDefaults("REZ.PACKAGE.RELEASED"), host: "", message_attributes: {} }
    }
  },
  "Sections for each `shell`, the `package_repository`, `build_system`, `release_vcs` and `release_hook`. `reeve config plugins` lists them."
)
