// The commands that look at one package.

import * as Effect from "effect/Effect"
import { omitting } from "../../domain/collections/records.ts"
import { Refusal } from "../../domain/errors/errors.ts"
import { type Package, packageName, packageUri } from "../../domain/package/package.ts"
import { portableData, portableOf, RELEASE_ATTRIBUTES } from "../../domain/package/portable.ts"
import { viewAsPython, viewAsYaml } from "../../domain/package/view.ts"
import { joinPath } from "../../domain/text/path.ts"
import { columns } from "../../domain/text/words.ts"
import type { Git } from "../../services/Git.ts"
import { Host } from "../../services/Host.ts"
import { print, printLines } from "../../services/Output.ts"
import { currentPackage } from "../../workflows/inspecting/contexts/current.ts"
import { diffSources } from "../../workflows/inspecting/packages/diff.ts"
import { fetchHelp, findHelp, openHelp } from "../../workflows/inspecting/packages/help.ts"
import { latestPackage, openRepositories } from "../../workflows/inspecting/packages/packages.ts"
import { yamlToPython } from "../../workflows/inspecting/packages/yamlToPython.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type Commands, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { warnOfIdle } from "./idleOptions.ts"
import { JSON_OPTION, printJson } from "./json.ts"
import { WHERE_OPTIONS, whereOf } from "./resolveOptions.ts"

const view = () =>
  rezCommand("view", {
    summary: "Print the package definition of the highest version that matches",
    examples: [["reeve view maya-2025 --format py", "Print it as a package.py"]],
    usage: "REQUEST",
    args: { request: argument.required },
    options: {
      format: option.choice("-f --format FORMAT", "Print as yaml (the default) or py", ["py", "yaml"]),
      all: option.flag("-a --all", "Include the release attributes, such as the changelog"),
      brief: option.flag("-b --brief", "Leave out the heading"),
      current: option.flag("-c --current", "Show the version that is in the current context"),
      ...WHERE_OPTIONS,
      json: JSON_OPTION
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { request } }) =>
      Effect.gen(function* () {
        const site = yield* loadSite
        if (options.current)
          yield* warnOfIdle(site.settings, "with --current", {
            "--paths": options.paths,
            "--no-local": options.noLocal
          })
        if (options.json) yield* warnOfIdle(site.settings, "with --json", { "--format": options.format })
        const pkg: Package = options.current
          ? (yield* currentPackage(site, request)).package
          : yield* latestPackage(yield* openRepositories(site, whereOf(options)), request)
        const { data, code } = yield* portableOf(pkg)
        const portable = { data: options.all ? data : omitting(data, RELEASE_ATTRIBUTES), code }
        if (options.json) return yield* printJson(portableData(portable))
        if (!options.brief) yield* printLines(["URI:", packageUri(pkg), "", "CONTENTS:"])
        const located = { code, data: { ...portable.data, version: pkg.version.text, base: pkg.base } }
        yield* print(options.format === "py" ? viewAsPython(located) : viewAsYaml(located))
      })
  })

const help = () =>
  rezCommand("help", {
    summary: "Open a package's help, or with no package the manual",
    examples: [
      ["reeve help", "Open the manual"],
      ["reeve help maya 2", "Open the second section of maya's help"]
    ],
    usage: "[REQUEST [SECTION]]",
    args: { request: argument.optional, number: argument.or("1") },
    options: {
      manual: option.flag("-m --manual", "Open the manual"),
      entries: option.flag("-e --entries", "List the package's sections, and open none"),
      ...WHERE_OPTIONS,
      json: JSON_OPTION
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { request, number } }) =>
      Effect.gen(function* () {
        const site = yield* loadSite
        if (options.manual || request === undefined)
          yield* warnOfIdle(site.settings, "on the manual", {
            "a package": request,
            "--entries": options.entries,
            "--json": options.json,
            "--paths": options.paths,
            "--no-local": options.noLocal
          })
        if (options.manual || request === undefined)
          return yield* openHelp(site, {
            target: site.settings.documentation_url || joinPath((yield* Host).installation, "docs/README.md"),
            isCommand: false
          })
        if (!/^\d+$/.test(number)) return yield* new UsageError({ problem: "a section is given by its number" })
        const { package: pkg, variant, sections } = yield* findHelp(site, request, whereOf(options))
        if (options.json) return yield* printJson(sections.map(({ label, target }) => ({ label, target })))
        if (options.entries)
          return yield* printLines([
            `Help for ${packageName(pkg)}:`,
            ...columns(sections.map(({ label, target }, i) => [`  ${i + 1}:`, label, `(${target})`]))
          ])
        const section = sections[Number(number) - 1]
        if (!section)
          return yield* new Refusal({
            code: "name-not-found",
            problem: `the help of ${packageName(pkg)} has no section ${number}`,
            hint: "--entries lists them"
          })
        yield* fetchHelp(site, variant, section)
        yield* openHelp(site, section)
      })
  })

const diff = () =>
  rezCommand("diff", {
    summary: "Compare the source code of two releases of a package",
    examples: [
      ["reeve diff rigkit-2.1.0", "Compare a release with the one before it"],
      ["reeve diff rigkit-2.1.0 rigkit-1.8.0", "Compare two releases"]
    ],
    usage: "REQUEST [REQUEST]",
    args: { first: argument.required, second: argument.optional },
    onlyReads: true,
    run: ({ args: { first, second } }) => Effect.flatMap(loadSite, (site) => diffSources(site, first, second))
  })

const yaml2py = () =>
  rezCommand("yaml2py", {
    summary: "Convert a package.yaml to a package.py, and print it",
    examples: [["reeve yaml2py package.yaml > package.py", "Convert the definition in this directory"]],
    usage: "[PATH]",
    args: { given: argument.or(".") },
    onlyReads: true,
    run: ({ args: { given } }) => Effect.flatMap(yamlToPython(given), print)
  })

export const PACKAGE_COMMANDS: Commands<Git> = { view, help, diff, yaml2py }
