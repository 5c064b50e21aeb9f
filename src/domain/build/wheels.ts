// Python distributions as packages.
import * as Either from "effect/Either"
import { sortedEntries } from "../collections/records.ts"
import type { System } from "../config/system.ts"
import type { Settings } from "../config/table.ts"
import type { InvalidText } from "../errors/errors.ts"
import type { Portable } from "../package/portable.ts"
import { fromPythonRegex, substitute } from "../python/patterns.ts"
import { makeRequirement } from "../requirement/requirement.ts"
import { Schema } from "../schema/schema.ts"
import { normalProjectName } from "../source/python.ts"
import { parseRange } from "../version/parseRange.ts"
import { ANY, intersection, inverse, type Range } from "../version/range.ts"

export const distributionsSchema = () => {
  const { String: text, Struct } = Schema
  const requires = Schema.Array(Struct({ name: text, specifier: text, marker: text }))
  return Schema.Array(
    Struct({
      name: text,
      version: text,
      summary: text,
      author: text,
      home: text,
      pure: Schema.Boolean,
      files: Schema.Array(text),
      requires
    })
  )
}
export type Distribution = ReturnType<typeof distributionsSchema>["Type"][number]

const PEP_440 =
  /^v?(?:\d+!)?(\d+(?:\.\d+)*)(?:[-_.]?(alpha|beta|preview|pre|rc|a|b|c)[-_.]?(\d*))?(?:-(\d+)|[-_.]?(post|rev|r)[-_.]?(\d*))?(?:[-_.]?(dev)[-_.]?(\d*))?(?:\+([\w.-]+))?$/

/** The epoch is dropped, and each suffix is a token of its own: `2.1rc1` is `2.1.rc1`. */
export const fromPep440 = (text: string): string => {
  const [, release, pre, preNumber, barePost, post, postNumber, dev, devNumber, local] =
    PEP_440.exec(text.trim().toLowerCase()) ?? []
  if (!release) return text.replace(/\W+/g, ".").replace(/^\.|\.$/g, "")
  const stage = pre && (/^[ab]/.test(pre) ? pre.charAt(0) : "rc")
  const suffixes = [
    stage && stage + Number(preNumber),
    (barePost || post) && `post${Number(barePost ?? postNumber)}`,
    dev && `dev${Number(devNumber)}`
  ]
  return (
    [...release.split(".").map((part) => part.replace(/^0+(?=\d)/, "")), ...suffixes.filter(Boolean)].join(".") +
    (local ? `-${local.replace(/[-_.]+/g, ".")}` : "")
  )
}

const nextAt = (version: string, count: number): string => {
  const parts = (/^[\d.]*\d/.exec(version)?.[0] ?? "0").split(".").slice(0, count)
  return [...parts.slice(0, -1), Number(parts.at(-1)) + 1].join(".")
}

/** Python takes `2.0` and `2` for one version, and here the shorter is the lower. */
const lowest = (version: string): string =>
  /^[\d.]+$/.test(version) ? version.replace(/(?<=\d)(?:\.0)+$/, "") : version

const rangeOfClause = (clause: string): Either.Either<Range, InvalidText> => {
  const [, operator = "", written = "", star] = /^\s*([<>=!~]+)\s*(.*?)(\.\*)?\s*$/.exec(clause) ?? []
  const version = fromPep440(written)
  const same = star ? version : `${lowest(version)}+<${version}.1`
  if (operator === "!=") return Either.map(parseRange(same), inverse)
  const texts: Record<string, string> = {
    "==": same,
    "===": `==${version}`,
    ">=": `${lowest(version)}+`,
    ">": `${version}.1+`,
    "<=": `<${version}.1`,
    "<": `<${lowest(version)}`,
    "~=": `${lowest(version)}+<${nextAt(version, -1)}`
  }
  return parseRange(texts[operator] ?? clause)
}

export const rangeOfSpecifier = (specifier: string): Either.Either<Range, InvalidText> =>
  Either.map(
    Either.all(
      specifier
        .split(",")
        .filter((clause) => clause.trim() !== "")
        .map(rangeOfClause)
    ),
    (ranges) => ranges.reduce(intersection, ANY)
  )

const familyName = (name: string): string => name.replaceAll("-", "_")

const SYSTEM_MARKERS = {
  platform: /os_name|sys_platform|platform_(?:system|release|version)/,
  arch: /platform_machine/
}

/** For each file of a distribution: where pip put it below its target, and where it goes in the package. */
export const placesOf = (
  { files }: Distribution,
  remaps: Settings["pip_install_remaps"]
): Array<{ readonly from: string; readonly to: string }> =>
  files.map((path) => {
    for (const { record_path, pip_install, rez_install } of remaps) {
      const regex = fromPythonRegex(record_path)
      if (regex?.test(path))
        return { from: substitute(regex, pip_install, path), to: substitute(regex, rez_install, path) }
    }
    const below = path.replace(/^(?:\.\.\/)+/, "")
    const module = below === path ? path : /^lib\/python\/(.*)/.exec(below)?.[1]
    return module ? { from: module, to: `python/${module}` } : { from: below, to: below }
  })

export interface Setting {
  readonly system: System
  /** Such as `3.11`. */
  readonly python: string
  /** Names of projects and packages. A requirement takes the spelling of the first that it means. */
  readonly spellings: ReadonlyArray<string>
  readonly tools: ReadonlyArray<string>
}

/** A requirement with a marker was judged on this machine, so it goes in the variant, with what the marker read. */
export const packageOfDistribution = (distribution: Distribution, { system, python, spellings, tools }: Setting) =>
  Either.gen(function* () {
    const { name, version, summary, author, home, pure } = distribution
    const shared = new Map<string, Range>()
    const conditional = new Map<string, Range>()
    for (const each of distribution.requires) {
      const family = familyName(
        spellings.find((other) => normalProjectName(other) === normalProjectName(each.name)) ?? each.name
      )
      const list = /\b(?:python|platform|sys|os|implementation)_/.test(each.marker) ? conditional : shared
      if (family !== familyName(name))
        list.set(family, intersection(list.get(family) ?? ANY, yield* rangeOfSpecifier(each.specifier)))
    }
    const texts = (list: Map<string, Range>) =>
      sortedEntries(list).map(([family, range]) => makeRequirement(family, "needs", range).text)
    const machine = (["platform", "arch"] as const).filter(
      (fact) =>
        !pure || tools.length > 0 || distribution.requires.some(({ marker }) => SYSTEM_MARKERS[fact].test(marker))
    )
    const commands = [
      "def commands():",
      "    env.PYTHONPATH.append('{root}/python')",
      ...(tools.length > 0 ? ["    env.PATH.append('{root}/bin')"] : [])
    ]
    const portable: Portable = {
      data: {
        name: familyName(name),
        version: fromPep440(version),
        ...(summary && { description: summary }),
        ...(author && { authors: [author] }),
        ...(home && { help: [["Home Page", home]] }),
        ...(tools.length > 0 && { tools }),
        ...(shared.size > 0 && { requires: texts(shared) }),
        hashed_variants: true,
        pip_name: `${name} (${version})`,
        from_pip: true,
        is_pure_python: pure
      },
      code: { commands: commands.join("\n") }
    }
    return {
      portable,
      key: [...machine.map((fact) => `${fact}-${system[fact]}`), `python-${python}`, ...texts(conditional)]
    }
  })
