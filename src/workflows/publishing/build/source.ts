// A developer's definition, made ready to build and to install.
import * as Effect from "effect/Effect"
import { omitting } from "../../../domain/collections/records.ts"
import { type InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { badAttribute, type Definition } from "../../../domain/package/definition.ts"
import { extensionsOf } from "../../../domain/package/extensions.ts"
import { definitionPathsIn } from "../../../domain/package/layout.ts"
import { type Portable, portableOf } from "../../../domain/package/portable.ts"
import { pythonSource } from "../../../domain/package/source.ts"
import { validatePackage } from "../../../domain/package/validate.ts"
import { REZ_VERSION } from "../../../domain/product/versions.ts"
import { readModule } from "../../../domain/python/module.ts"
import { type Attributes, dictOf, entriesOf, isList, isSpecial, type Value } from "../../../domain/python/value.ts"
import { isFamilyName, parseRequirement } from "../../../domain/requirement/requirement.ts"
import { expandWildcards, wildcardFamily } from "../../../domain/requirement/wildcards.ts"
import { compareVersions, isVersion, NO_VERSION, versionOf } from "../../../domain/version/version.ts"
import { replies, sourceOf } from "../../../domain/worker/protocol.ts"
import { openRepositories } from "../../inspecting/packages/packages.ts"
import type { QueryScope } from "../../site/python/answerQuery.ts"
import { askPython } from "../../site/python/callPython.ts"
import { withPackageSettings } from "../../site/settings/loadSite.ts"
import type { Services, Site } from "../../site/site.ts"
import { exists, readLimited } from "../../support/files/files.ts"
import { readYamlFile } from "../../support/files/yaml.ts"

export interface DeveloperPackage {
  /** With the package's own settings. */
  readonly site: Site
  /** The file as written. */
  readonly definition: Definition
  readonly portable: Portable
  /** Whether Python ran, so that another reading may give something else. */
  readonly isComputed?: boolean
}

const BUILD_ONLY = [
  "build_command",
  "build_system",
  "preprocess",
  "pre_build_commands",
  "requires_rez_version",
  "config_version"
]

export const asInstalled = ({ data, code }: Portable): Portable => ({
  data: omitting(data, BUILD_ONLY),
  code: omitting(code, BUILD_ONLY)
})

const evaluate = (site: Site, scope: QueryScope, file: string, objects: Attributes) =>
  Effect.gen(function* () {
    const bytes = yield* readLimited(file)
    const read: Omit<Definition, "attributes"> & Partial<Definition> = file.endsWith(".py")
      ? pythonSource(file, bytes)
      : yield* readYamlFile(file, bytes)
    const plain = read.attributes ?? (read.bytes === undefined ? readModule(read.text) : undefined)
    const isPreprocessed = site.settings.package_preprocess_function || /preprocess/.test(read.text)
    if (plain && !isPreprocessed) {
      const definition = { ...read, attributes: plain }
      const { data, code } = yield* portableOf({ definition, attributes: plain, name: "", version: NO_VERSION })
      const identity = Object.entries(plain).filter(([key]) => key === "name" || key === "version")
      return {
        definition,
        data: { ...omitting(data, ["name"]), ...Object.fromEntries(identity) },
        code,
        environ: undefined
      }
    }
    const source = yield* askPython(scope, { op: "source", source: sourceOf(read), objects }, replies().source, read)

    const data = Object.fromEntries(Object.entries(source.data).filter(([, value]) => !isSpecial(value, "object")))
    return { definition: { ...read, attributes: data }, data, code: source.code, environ: source.environ }
  })

/** Goes down through the lists of `variants`, and the dicts of `tests`. */
const expanded = (
  value: Value,
  scope: Required<Pick<QueryScope, "versionsOf">>
): Effect.Effect<Value, InvalidFile, Services> =>
  Effect.gen(function* () {
    if (isList(value)) return yield* Effect.forEach(value, (item) => expanded(item, scope))
    if (typeof value === "string") {
      const text = value.includes("*")
        ? expandWildcards(value, yield* scope.versionsOf(wildcardFamily(value), []))
        : value
      return yield* Effect.orElseSucceed(
        Effect.map(parseRequirement(text), (requirement) => requirement.text),
        () => text
      )
    }
    const entries = entriesOf(value)
    if (!entries) return value
    const each = ([key, item]: readonly [string, Value]) =>
      Effect.map(
        key === "requires" || entriesOf(item) ? expanded(item, scope) : Effect.succeed(item),
        (result) => [key, result] as const
      )
    return dictOf(yield* Effect.forEach(entries, each))
  })

const checkIdentity = (
  definition: Definition,
  { name, version = "", requires_rez_version: least, build_command: command }: Attributes
) => {
  const refuse = (attribute: string, problem: string, hint: string) =>
    badAttribute(definition, attribute, { problem, hint })
  if (typeof name !== "string" || !isFamilyName(name))
    return refuse("name", "the package needs a name of letters, digits and underscores", 'write name = "my_tool"')
  if (typeof version !== "string" || !isVersion(version))
    return refuse("version", "expected a version, as a string", 'write version = "1.0.0"')
  if (typeof least === "string" && isVersion(least) && compareVersions(versionOf(least), versionOf(REZ_VERSION)) > 0)
    return refuse(
      "requires_rez_version",
      `the package needs rez ${least}, and reeve stands for ${REZ_VERSION}`,
      "build it with a newer tool"
    )
  if (command && typeof command !== "string" && !isList(command))
    return refuse("build_command", "expected a string, a list or False", 'write it like "make {install}"')
  return Effect.void
}

/** Runs `@early` functions with `objects`, preprocesses, and fills in wildcards. */
export const loadDeveloperPackage = (
  site: Site,
  folder: string,
  objects: Attributes = {},
  files = definitionPathsIn(site.settings, folder)
) =>
  Effect.gen(function* () {
    const [file] = yield* Effect.filter(files, (path) => exists(path))
    if (!file)
      return yield* new Refusal({
        code: "wrong-folder",
        problem: `there is no package.py or package.yaml in ${folder}`,
        hint: "run this in a package's source folder"
      })
    const { scope } = yield* openRepositories(site)
    const { definition, data: written, code, environ } = yield* evaluate(site, scope, file, objects)
    yield* checkIdentity(definition, written)
    const data: Record<string, Value> = { ...written }
    for (const key of ["requires", "build_requires", "private_build_requires", "variants", "tests"])
      if (data[key]) data[key] = yield* expanded(data[key], scope as Required<QueryScope>)
    yield* validatePackage({ definition, attributes: data })
    if (site.settings.solver_extensions) yield* extensionsOf({ definition, attributes: data }, `${data.name}`)
    return {
      site: yield* withPackageSettings(site, definition, data.config, environ),
      definition,
      portable: { data, code },
      isComputed: environ !== undefined
    } as DeveloperPackage
  })
