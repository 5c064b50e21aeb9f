// The REZ_* variables that describe a context, and the end of PATH.
import type { Settings } from "../config/table.ts"
import { type Context, isLocal } from "../context/context.ts"
import { wholeRequest } from "../explain/chains.ts"
import { packageName, type Variant } from "../package/package.ts"
import { textsOf } from "../requirement/requirement.ts"
import { type Provided, wantedName } from "../solver/provided.ts"
import type { Wanted } from "../solver/questions.ts"
import { formatRange } from "../version/range.ts"
import { tokensOf, type Version } from "../version/version.ts"
import { literal, type Operation, setLiteral } from "./operation.ts"

type Inherited = Readonly<Record<string, string | undefined>>

const variablePart = (name: string): string => name.toUpperCase().replaceAll(".", "_")

const setAll = (values: Readonly<Record<string, string>>): Array<Operation> =>
  Object.entries(values).map(([name, value]) => setLiteral(name, value))

/** An outer context's value must not show through. */
const setOrUnset = (name: string, value: string): Operation => (value ? setLiteral(name, value) : { op: "unset", name })

const namesOf = (variants: ReadonlyArray<Variant>): string =>
  variants.map((each) => packageName(each.package)).join(" ")

const versionVariables = (prefix: string, version: Version): Array<Operation> => {
  const tokens = tokensOf(version)
  return [
    setLiteral(`${prefix}VERSION`, version.text),
    setLiteral(`${prefix}MAJOR_VERSION`, tokens[0] ?? ""),
    setLiteral(`${prefix}MINOR_VERSION`, tokens[1] ?? ""),
    setLiteral(`${prefix}PATCH_VERSION`, tokens[2] ?? "")
  ]
}

const packageVariables = ({ package: pkg, root, originalRoot }: Variant, inherited: Inherited): Array<Operation> => {
  const prefix = `REZ_${variablePart(pkg.name)}_`
  const operations = versionVariables(prefix, pkg.version)
  operations.push(setLiteral(`${prefix}BASE`, pkg.base ?? "None"), setLiteral(`${prefix}ROOT`, root ?? "None"))
  if (originalRoot) operations.push(setLiteral(`${prefix}ORIG_ROOT`, originalRoot))
  if (inherited[`${prefix}PROVIDED_BY`]) operations.push(setOrUnset(`${prefix}PROVIDED_BY`, ""))
  return operations
}

/** A provided family has no folder of its own. */
const providedVariables = ({ name, version, by }: Provided): Array<Operation> => {
  const prefix = `REZ_${variablePart(name)}_`
  return [
    ...versionVariables(prefix, version),
    setLiteral(`${prefix}PROVIDED_BY`, wantedName(by[0] as Wanted)),
    ...["BASE", "ROOT", "ORIG_ROOT"].map((suffix) => setOrUnset(prefix + suffix, ""))
  ]
}

const rez1Variables = (context: Context): Array<Operation> => {
  const request = textsOf(wholeRequest(context)).join(" ")
  return setAll({
    REZ_VERSION: context.origin.rezVersion,
    REZ_PATH: context.origin.installation,
    REZ_REQUEST: request,
    REZ_RESOLVE: namesOf(context.variants),
    REZ_RAW_REQUEST: request,
    REZ_RESOLVE_MODE: "latest"
  })
}

/** What is set before any package's commands run. `localRepository` is a real path. */
export const openingOperations = (
  context: Context,
  settings: Settings,
  localRepository: string,
  inherited: Inherited = {}
): Array<Operation> => [
  ...setAll({
    REZ_USED: context.origin.installation,
    REZ_USED_VERSION: context.origin.rezVersion,
    REZ_USED_TIMESTAMP: `${context.requestedTime ?? context.origin.created}`,
    REZ_USED_REQUESTED_TIMESTAMP: `${context.requestedTime ?? 0}`,
    REZ_USED_REQUEST: textsOf(context.request).join(" "),
    REZ_USED_IMPLICIT_PACKAGES: textsOf(context.implicits).join(" "),
    REZ_USED_RESOLVE: namesOf(context.variants),
    REZ_USED_PACKAGES_PATH: context.paths.join(":")
  }),
  setOrUnset("REZ_USED_EPH_RESOLVE", textsOf(context.ephemerals).join(" ")),
  setOrUnset(
    "REZ_USED_LOCAL_RESOLVE",
    namesOf(context.variants.filter((variant) => isLocal(variant, localRepository)))
  ),
  ...(context.building ? [setLiteral("REZ_BUILD_ENV", "1")] : []),
  ...(settings.rez_1_environment_variables && !settings.disable_rez_1_compatibility ? rez1Variables(context) : []),
  ...context.variants.flatMap((variant) => packageVariables(variant, inherited)),
  ...(context.provided ?? []).flatMap(providedVariables)
]

export interface PathEnding {
  /** The `bin` folders of the suites on the inherited PATH. */
  readonly suites: ReadonlyArray<string>
  readonly system: ReadonlyArray<string>
  readonly tools: string
}

const visibleSuites = ({ parentSuite }: Context, { suite_visibility }: Settings, inherited: ReadonlyArray<string>) => {
  const parent = parentSuite ? [`${parentSuite}/bin`] : []
  const visible = { never: [], always: inherited, parent, parent_priority: [...parent, ...inherited] }[suite_visibility]
  return [...new Set(visible)]
}

/** What is set after all packages' commands have run. */
export const closingOperations = (context: Context, settings: Settings, ending: PathEnding): Array<Operation> => {
  const onPath = (op: "append" | "prepend", folder: string): Operation => ({ op, name: "PATH", value: literal(folder) })
  const tools = settings.rez_tools_visibility
  return [
    ...context.ephemerals.map(({ name, range }) =>
      setLiteral(`REZ_EPH_${variablePart(name.slice(1))}_REQUEST`, formatRange(range))
    ),
    ...(context.appendSystemPath ? ending.system : []).map((folder) => onPath("append", folder)),
    ...visibleSuites(context, settings, ending.suites).map((folder) => onPath("append", folder)),
    ...(tools === "never" ? [] : [onPath(tools, ending.tools)])
  ]
}
