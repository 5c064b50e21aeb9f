import * as Either from "effect/Either"
import type { Settings } from "../config/table.ts"
import type { InvalidFile } from "../errors/errors.ts"
import { badAttribute } from "../package/definition.ts"
import { type Package, type Variant, variantName } from "../package/package.ts"
import { describeValue, isList, isSpecial, type Value } from "../python/value.ts"
import { comment, type Operation } from "./operation.ts"
import { convertShellLines } from "./shellLines.ts"
import { readStraightLine } from "./straightLine.ts"

const PHASES = ["pre_commands", "commands", "post_commands"] as const
export type Phase = (typeof PHASES)[number]

/** One phase of one package. */
export interface Step {
  readonly variant: Variant
  readonly phase: Phase
  /** What is known without Python: all of the step, or only its heading when `needsPython`. */
  readonly operations: ReadonlyArray<Operation>
  readonly needsPython: boolean
  readonly converted: boolean
}

/** What each function gave when it was last read, and all that its fields could name then. */
const lastRead = new WeakMap<
  object,
  { readonly fields: string; readonly operations: ReadonlyArray<Operation> | undefined }
>()

const natively = (code: Value, variant: Variant): ReadonlyArray<Operation> | undefined => {
  if (typeof code === "string") return readStraightLine(code, variant)
  if (!isSpecial(code, "code") || code.body === null) return undefined
  const { name, version, base } = variant.package
  const fields = `${name}\0${version.text}\0${base}\0${variant.root}`
  const known = lastRead.get(code)
  if (known?.fields === fields) return known.operations
  const operations = readStraightLine(code.body, variant)
  lastRead.set(code, { fields, operations })
  return operations
}

export const commandsNeedPython = (pkg: Package): boolean =>
  PHASES.some((phase) => {
    const code = pkg.attributes[phase]
    return !!code && !isList(code) && !natively(code, { package: pkg, index: null, subpath: null, root: pkg.base })
  })

const stepOf = (variant: Variant, phase: Phase, settings: Settings, user: string): Either.Either<Step, InvalidFile> => {
  const code = variant.package.attributes[phase] as Value
  const step = (operations: ReadonlyArray<Operation> | undefined, converted = false) =>
    Either.right({
      variant,
      phase,
      operations: [comment(`${phase} of ${variantName(variant)}`), ...(operations ?? [])],
      needsPython: operations === undefined,
      converted
    })
  const refuse = (problem: string, hint: string) =>
    Either.left(badAttribute(variant.package.definition, phase, { problem, hint }))
  if (typeof code === "string" || isSpecial(code, "code")) return step(natively(code, variant))
  if (!isList(code) || !code.every((line) => typeof line === "string")) {
    return refuse(`expected a function or a string of code, but found ${describeValue(code)}`, `write def ${phase}():`)
  }
  if (settings.disable_rez_1_compatibility || settings.error_old_commands) {
    const hint = `write def ${phase}():, or turn off disable_rez_1_compatibility and error_old_commands`
    return refuse("a list of shell lines is the form of rez 1", hint)
  }
  return step(convertShellLines(code, variant, user, settings.env_var_separators), true)
}

/** Every package's `pre_commands`, then every `commands`, then every `post_commands`. */
export const stepsOf = (
  variants: ReadonlyArray<Variant>,
  settings: Settings,
  user: string
): Either.Either<Array<Step>, InvalidFile> =>
  Either.all(
    PHASES.flatMap((phase) =>
      variants
        .filter((variant) => (variant.package.attributes[phase] ?? null) !== null)
        .map((variant) => stepOf(variant, phase, settings, user))
    )
  )
