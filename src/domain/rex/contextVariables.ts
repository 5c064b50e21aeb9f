// The REZ_* variables that describe a context, and the end of PATH.
import type { Settings } from "../config/table.ts"
import { type Context, isLocal } from "../context/context.ts"
import { wholeRequest } from "../explain/chains.ts"
import { packageName, type Variant } from "../package/package.ts"
import { textsOf } from "../requirement/requirement.ts"
import { formatRange } from "../version/range.ts"
import { tokensOf } from "../version/version.ts"
import { literal, type Operation, setLiteral } from "./operation.ts"

const variablePart = (name: string): string => name.toUpperCase().replaceAll(".", "_")

const setAll = (values: Readonly<Record<string, string>>): Array<Operation> =>
  Object.entries(values).map(([name, value]) => setLiteral(name, value))

/** An outer context's value must not show through. */
const setOrUnset = (name: string, value: string): Operation => (value ? setLiteral(name, value) : { op: "unset", name })

const namesOf = (variants: ReadonlyArray<Variant>): string =>
  variants.map((each) => packageName(each.package)).join(" ")

const packageVariables = ({ package: pkg, root, originalRoot }: Variant): Array<Operation> => {
  const prefix = `REZ_${variablePart(pkg.name)}_`
  const tokens = tokensOf(pkg.version)
  const operations = [
    setLiteral(`${prefix}VERSION`, pkg.version.text),
    setLiteral(`${prefix}MAJOR_VERSION`, tokens[0] ?? ""),
    setLiteral(`${prefix}MINOR_VERSION`, tokens[1] ?? ""),
    setLiteral(`${prefix}PATCH_VERSION`, tokens[2] ?? ""),
    setLiteral(`${prefix}BASE`, pkg.base ?? "None"),
    setLiteral(`${prefix}ROOT`, root ?? "None")
  ]
  if (originalRoot) operations.push(setLiteral(`${prefix}ORIG_ROOT`, originalRoot))
  return operations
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
export const openingOperations = (context: Context, settings: Settings, localRepository: string): Array<Operation> => [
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
  ...context.variants.flatMap(packageVariables)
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
