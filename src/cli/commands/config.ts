import * as Effect from "effect/Effect"
import { layersOf } from "../../domain/config/review.ts"
import { SETTING_NAMES } from "../../domain/config/table.ts"
import { Refusal } from "../../domain/errors/errors.ts"
import { hasCustom } from "../../domain/package/orderer.ts"
import { pythonJson, pythonLiteral } from "../../domain/python/repr.ts"
import type { Value } from "../../domain/python/value.ts"
import { columns, compareText, listed } from "../../domain/text/words.ts"
import { dumpYaml } from "../../domain/yaml/dump.ts"
import { print, printLines } from "../../services/Output.ts"
import { withPluginFindings } from "../../workflows/launching/python/checkPlugins.ts"
import { withFamilies } from "../../workflows/resolving/resolve/customOrderers.ts"
import { withComputedDefaults } from "../../workflows/site/machine/computedDefaults.ts"
import { say } from "../../workflows/site/messages.ts"
import { checkSettings } from "../../workflows/site/settings/checkSettings.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { lookUpSetting, shownSetting } from "../../workflows/site/settings/lookUp.ts"
import type { Site } from "../../workflows/site/site.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne } from "../syntax/usage.ts"
import { JSON_OPTION, printJson } from "./json.ts"

const explain = (site: Site, key: string, json: boolean) =>
  Effect.flatMap(lookUpSetting(site, key), ({ keys, value }) => {
    const layers = layersOf(keys, site.sources.files, site.environment)
    const rows = [...layers.map((layer) => [layer.source, layer.value]), ["in force", pythonLiteral(value as Value)]]
    return json ? printJson({ key, value, layers }) : printLines(columns(rows))
  })

const check = (site: Site, json: boolean, isCommand: (name: string) => boolean) =>
  Effect.gen(function* () {
    const orderers = [site.settings.package_orderers ?? []].flat()
    if (hasCustom(orderers)) yield* withFamilies(site, undefined, orderers)
    const findings = yield* withPluginFindings(site, yield* checkSettings(site), isCommand)
    yield* json ? printJson(findings) : printLines(findings.map(({ place, key, note }) => `${place}: ${key}: ${note}`))
    if (findings.length === 0) return yield* say(`no problems found; settings files read: ${site.sources.files.length}`)
    if (findings.some(({ kind }) => kind === "broken"))
      return yield* new Refusal({
        code: "invalid-value",
        problem: "some of the settings' code cannot work",
        hint: "correct it; docs/packages.md lists the modules of rez that reeve offers"
      })
    const mistyped = findings.filter(({ kind }) => kind === "mistyped").map(({ key }) => key)
    if (mistyped.length > 0)
      return yield* new Refusal({
        code: "invalid-value",
        problem: `probably mistyped: ${listed(mistyped)}`,
        hint: "correct the name, or start it with _ if it is the file's own"
      })
  })

export const configCommand = (isCommand: (name: string) => boolean): ReeveCommand =>
  rezCommand("config", {
    summary: "Print the settings in effect, or one of them",
    examples: [
      ["reeve config packages_path", "Print one setting"],
      ["reeve config --explain packages_path", "See which file or environment variable set it"]
    ],
    usage: "[KEY]",
    args: { key: argument.optional },
    options: {
      json: JSON_OPTION,
      searchList: option.flag("--search-list", "List the settings files that are looked for"),
      sourceList: option.flag("--source-list", "List the settings files that were read"),
      explain: option.text(
        "--explain KEY",
        "Show the value that each settings file and environment variable gives KEY"
      ),
      check: option.flag("--check", "Report unknown keys, settings that have no effect, and functions that would fail")
    },
    printsData: () => true,
    onlyReads: true,
    run: ({ options, args: { key } }) =>
      Effect.gen(function* () {
        const { json, searchList, sourceList } = options
        yield* atMostOne({
          "a key": key,
          "--search-list": searchList,
          "--source-list": sourceList,
          "--explain": options.explain,
          "--check": options.check
        })
        const site = yield* Effect.flatMap(loadSite, withComputedDefaults)
        if (searchList || sourceList)
          return yield* (json ? printJson : printLines)(
            searchList ? site.sources.sought : site.sources.files.map(({ file }) => file)
          )
        if (options.explain !== undefined) return yield* explain(site, options.explain, json)
        if (options.check) return yield* check(site, json, isCommand)
        const all = () =>
          Object.fromEntries(SETTING_NAMES.toSorted(compareText).map((name) => [name, shownSetting(site, name)]))
        const value = key === undefined ? all() : (yield* lookUpSetting(site, key)).value
        if (typeof value !== "object" || value === null)
          return yield* printLines([typeof value === "string" ? value : pythonLiteral(value as Value)])
        yield* print(`${json ? pythonJson(value) : dumpYaml(value)}\n`)
      })
  })
