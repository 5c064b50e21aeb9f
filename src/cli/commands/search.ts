// The commands that look through whole repositories.

import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"
import { writeLegendedDot } from "../../domain/graph/dot.ts"
import { parseTime } from "../../domain/package/time.ts"
import { print, printLines } from "../../services/Output.ts"
import { findDependents, findPlugins } from "../../workflows/inspecting/packages/related.ts"
import { type SearchOptions, searchPackages } from "../../workflows/inspecting/packages/search.ts"
import { showGraph, writeGraph } from "../../workflows/resolving/graph/pictures.ts"
import { calendar } from "../../workflows/site/machine/clock.ts"
import { painterFor, say } from "../../workflows/site/messages.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { withSettings } from "../../workflows/site/settings/unread.ts"
import * as argument from "../syntax/argument.ts"
import { type Commands, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"
import { warnOfIdle } from "./idleOptions.ts"
import { JSON_OPTION, printJson } from "./json.ts"
import { WHERE_OPTIONS, whereOf } from "./resolveOptions.ts"

const search = () =>
  rezCommand("search", {
    summary: "List families, packages or variants",
    examples: [
      ["reeve search 'maya*'", "List the families whose names start with maya"],
      ["reeve search maya-2024+", "List the versions of maya from 2024 on"]
    ],
    usage: "[PATTERN]",
    args: { pattern: argument.optional },
    options: {
      type: option.choice("-t --type TYPE", "What to list: family, package or variant", [
        "package",
        "family",
        "variant",
        "auto"
      ]),
      ...WHERE_OPTIONS,
      latest: option.flag("-l --latest", "Only the highest version of each family"),
      before: option.textOr(
        "0",
        "--before TIME",
        "Only packages released before TIME: a Unix time, or an age such as -2d"
      ),
      after: option.textOr("0", "--after TIME", "Only packages released after TIME"),
      validate: option.flag("--validate", "Validate each complete package definition, including its functions"),
      errors: option.flag("-e --errors", "Only packages that fail validation"),
      format: option.text(
        "-f --format TEXT",
        "Print TEXT for each result, with fields such as {qualified_name} and {requires}"
      ),
      noNewlines: option.flag("--no-newlines", "Print a newline inside a result as \\n"),
      noWarnings: option.flag("--nw --no-warnings", "Print no warnings"),
      json: JSON_OPTION
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { pattern } }) =>
      Effect.gen(function* () {
        const loaded = yield* loadSite
        const site = options.noWarnings ? withSettings(loaded, { quiet: true }) : loaded
        const now = yield* calendar
        const before = yield* parseTime(options.before, now)
        const after = yield* parseTime(options.after, now)
        if (before && after >= before)
          return yield* new UsageError({ problem: "--after must be earlier than --before" })
        // A family has no definition to be at fault.
        const isOpen = options.type === "auto" || (options.errors && options.type === "family")
        const type = isOpen ? undefined : (options.type as SearchOptions["type"])
        if (type === "family")
          yield* warnOfIdle(site.settings, "on families", {
            "--latest": options.latest,
            "--before": before,
            "--after": after,
            "--validate": options.validate
          })
        const all = yield* searchPackages(site, {
          ...options,
          ...whereOf(options),
          pattern,
          type,
          before,
          after,
          validate: options.validate || options.errors
        })
        const matches = options.errors ? all.filter(({ error }) => error) : all
        const paint = yield* painterFor(site.settings, "stdout")
        const lines = matches.map(({ text, error }) => (error ? paint("error", `${text}: ${error}`) : text))
        yield* options.json
          ? printJson(matches)
          : printLines(options.noNewlines ? lines.map((line) => line.replaceAll("\n", "\\n")) : lines)
        // With a pattern it is a search like any other, and scripts written for rez read status 1 as "none".
        if (matches.length === 0 && all.length > 0 && pattern === undefined)
          return yield* say(`no errors found: ${all.length} checked, with their functions`)
        if (matches.length === 0)
          return yield* new Refusal({
            code: "no-match",
            problem: all.length > 0 ? "no package with an error matches" : "nothing matches",
            hint: ""
          })
      })
  })

const depends = () =>
  rezCommand("depends", {
    summary: "List the packages that depend on a package, directly or indirectly",
    examples: [["reeve depends python --depth 1", "List the families whose latest versions require python directly"]],
    usage: "NAME",
    args: { name: argument.required },
    options: {
      depth: option.number("-d --depth N", "Follow only N levels of dependents"),
      ...WHERE_OPTIONS,
      buildRequires: option.flag("-b --build-requires", "Count build_requires too"),
      privateBuildRequires: option.flag(
        "-p --private-build-requires",
        "Count private_build_requires that name the family itself"
      ),
      graph: option.flag("-g --graph", "Show the dependents as a graph image"),
      printGraph: option.flag("--pg --print-graph", "Print the graph as DOT"),
      writeGraph: option.text("--wg --write-graph FILE", "Write the graph to a file"),
      quiet: option.flag("-q --quiet", "Leave out the numbers of the levels"),
      json: JSON_OPTION
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { name } }) =>
      Effect.gen(function* () {
        yield* atMostOne({
          "-g": options.graph,
          "--pg": options.printGraph,
          "--wg": options.writeGraph,
          "--json": options.json
        })
        const site = yield* loadSite
        const { levels, graph } = yield* findDependents(site, name, { ...options, ...whereOf(options) })
        if (options.graph) return yield* showGraph(site, graph)
        if (options.writeGraph !== undefined) return yield* writeGraph(site, graph, options.writeGraph)
        if (options.printGraph) return yield* print(writeLegendedDot(graph))
        yield* options.json
          ? printJson(levels)
          : printLines(levels.map((names, i) => `${options.quiet ? "" : `#${i}: `}${names.join(" ")}`))
      })
  })

const plugins = () =>
  rezCommand("plugins", {
    summary: "List the packages that are plugins for a package",
    examples: [["reeve plugins maya", "List the plugins for maya"]],
    usage: "NAME",
    args: { name: argument.required },
    options: { ...WHERE_OPTIONS, json: JSON_OPTION },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { name } }) =>
      Effect.gen(function* () {
        const found = yield* findPlugins(yield* loadSite, name, whereOf(options))
        if (options.json) return yield* printJson(found)
        yield* found.length > 0 ? printLines(found) : say(`${name} has no plugins`)
      })
  })

export const SEARCH_COMMANDS: Commands = { search, depends, plugins }
