// The commands that make packages of what exists elsewhere.

import * as Effect from "effect/Effect"
import { columns, quoted } from "../../domain/text/words.ts"
import { printLines } from "../../services/Output.ts"
import { BINDABLE, bind, checkBindable, quickstart } from "../../workflows/publishing/bind/bind.ts"
import { bindWithModule, findBindModules } from "../../workflows/publishing/bind/bindModules.ts"
import { installFromPip } from "../../workflows/publishing/pip/pip.ts"
import { locationOf } from "../../workflows/resolving/repository/location.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import type { Site } from "../../workflows/site/site.ts"
import * as argument from "../syntax/argument.ts"
import { type Commands, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"

const RELEASE_OPTION = option.flag("-r --release", "Install in the release repository, and not the local one")

const destination = ({ settings }: Site, release: boolean, path: string | undefined) =>
  Effect.andThen(
    atMostOne({ "--release": release, "a path": path }),
    locationOf(path ?? (release ? settings.release_packages_path : settings.local_packages_path))
  )

const report = (made: ReadonlyArray<{ readonly name: string; readonly root: string; readonly isNew: boolean }>) =>
  printLines(columns(made.map(({ name, root, isNew }) => [name, root, isNew ? "" : "(there already)"])))

const bindCommand = () =>
  rezCommand("bind", {
    summary: "Create a package for this machine's platform, arch, os or installed software",
    examples: [
      ["reeve bind --quickstart", "Create the packages that a new site needs first"],
      ["reeve bind python --exe /usr/bin/python3", "Create a package for one Python"]
    ],
    usage: "[REQUEST [OPTION...]]",
    args: { words: argument.any },
    takesUnknown: true,
    options: {
      quickstart: option.flag("--quickstart", "Bind the machine, Python, setuptools and pip"),
      release: RELEASE_OPTION,
      path: option.text("-i --install-path DIR", "Install in this repository"),
      exe: option.text("--exe PROGRAM", "Bind this program, or this Python's library, and not the one on PATH"),
      noDeps: option.flag("--no-deps", "Do not bind the package's dependencies"),
      list: option.flag("-l --list", "List what can be bound"),
      search: option.flag("-s --search", "Only say whether the package can be bound")
    },
    run: ({ options, args }) =>
      Effect.gen(function* () {
        const [request, ...words] = args.words
        const site = yield* loadSite
        const modules = yield* findBindModules(site)
        const isOfSite = modules.has(/^\w*/.exec(request ?? "")?.[0] ?? "")
        const stray = request?.startsWith("-") ? request : words[0]
        if (stray !== undefined && !isOfSite)
          return yield* new UsageError({ problem: `${quoted(stray)} was not expected` })
        yield* atMostOne({ "a package": request, "--quickstart": options.quickstart, "--list": options.list })
        if (options.list) return yield* printLines([...new Set([...BINDABLE, ...modules.keys()])])
        if (request === undefined && !options.quickstart)
          return yield* new UsageError({ problem: "name a package, or give --quickstart" })
        if (options.search)
          return yield* Effect.andThen(
            isOfSite ? Effect.void : checkBindable(request ?? ""),
            printLines([`${request} can be bound`])
          )
        const how = { ...options, location: yield* destination(site, options.release, options.path) }
        if (request && isOfSite) return yield* report(yield* bindWithModule(site, modules, request, words, how))
        yield* report(yield* request === undefined ? quickstart(site, how) : bind(site, request, how))
      })
  })

const pip = () =>
  rezCommand("pip", {
    summary: "Install a Python project and its dependencies as packages",
    examples: [["reeve pip --install requests", "Install requests in your local repository"]],
    usage: "PROJECT",
    args: { project: argument.required },
    options: {
      install: option.flag("-i --install", "Install it. This is required, as in rez"),
      pythonVersion: option.text(
        "--python-version VERSION",
        "The version of the python package to use; by default the latest"
      ),
      release: RELEASE_OPTION,
      path: option.text("-p --prefix DIR", "Install in this repository"),
      extra: option.rest("-e --extra ARGUMENT", "Pass all that follows to pip instead of pip_extra_args")
    },
    run: ({ options, args: { project } }) =>
      Effect.gen(function* () {
        if (!options.install) return yield* new UsageError({ problem: "give --install" })
        const site = yield* loadSite
        const location = yield* destination(site, options.release, options.path)
        yield* report(
          yield* installFromPip(site, project, {
            ...options,
            location,
            extra: options.extra.length > 0 ? options.extra : undefined
          })
        )
      })
  })

export const MAKING_COMMANDS: Commands = { bind: bindCommand, pip }
