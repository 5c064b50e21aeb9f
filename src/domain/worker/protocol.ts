// The messages between reeve and its CPython worker. runtime/python/reeve_worker is the other side.
//
// A conversation is a `request`, any number of `query` and `answer` pairs, and a `reply`, all with one `id`. The worker
// queries for what only reeve knows, such as a variable's value so far, and reeve may start another conversation before
// it answers. A package's exception is a `fault` in the reply, and leaves the worker running. Before them all
// comes one `argv`, for `sys.argv`.
//
// The worker runs users' code, so all that it sends is checked by a schema. Both sides ship together, so the protocol
// has no version.
import type { Definition } from "../package/definition.ts"
import { type Package, packageUri, type Variant } from "../package/package.ts"
import type { Attributes, Value } from "../python/value.ts"
import { operationSchema } from "../rex/operation.ts"
import { Schema } from "../schema/schema.ts"

/** Python source, or the data of a YAML file. */
export type PythonSource =
  | { readonly file: string; readonly text: string }
  | { readonly file: string; readonly bytes: string }
  | { readonly file: string; readonly data: Attributes }

export const sourceOf = ({
  file,
  text,
  bytes,
  attributes
}: Omit<Definition, "attributes"> & Partial<Definition>): PythonSource => {
  if (attributes && !file.endsWith(".py")) return { file, data: attributes }
  return bytes === undefined ? { file, text } : { file, bytes }
}

export const describeVariant = (variant: Variant, localRepository: string) => {
  const pkg: Package = variant.package
  return {
    name: pkg.name,
    version: pkg.version.text,
    base: pkg.base,
    root: variant.root,
    index: variant.index,
    subpath: variant.subpath,
    location: pkg.location,
    uri: packageUri(pkg),
    is_local: pkg.location === localRepository,
    source: sourceOf(pkg.definition),
    overrides: pkg.overrides,
    // A @late function needs them before anything has been fetched.
    ...(pkg.remote?.includes && { includes: pkg.remote.includes })
  }
}

export type VariantDescription = ReturnType<typeof describeVariant>

export interface ContextDescription {
  readonly request: ReadonlyArray<string>
  readonly implicits: ReadonlyArray<string>
  readonly ephemerals: ReadonlyArray<string>
  readonly paths: ReadonlyArray<string>
  readonly building: boolean
  readonly testing: boolean
  readonly variants: ReadonlyArray<VariantDescription>
  /** The fields of its `.rxt` file, once it is resolved. */
  readonly rxt: object | null
}

export interface Script {
  /** Its place among all steps, native ones too. */
  readonly step: number
  /** Empty for commands that belong to no package. */
  readonly name: string
  readonly phase: string
  readonly code: Value
  /** For a package that need not be in the context. */
  readonly own?: { readonly variant: VariantDescription; readonly objects: Attributes }
}

export interface OrderQuestion {
  readonly orderer: { readonly type: string }
  readonly family: string
  readonly versions: ReadonlyArray<string>
}

export type Request =
  /** `files` are the settings files that may have registered the orderer. The result is null if none has. */
  | ({ readonly op: "order"; readonly files: ReadonlyArray<PythonSource> } & OrderQuestion)
  | { readonly op: "definition"; readonly source: PythonSource; readonly importPaths?: ReadonlyArray<string> }
  | { readonly op: "settings"; readonly source: PythonSource; readonly rez_version: string }
  | {
      readonly op: "late"
      readonly context: ContextDescription
      readonly variant: VariantDescription
      readonly attribute: string
      /** Whether `this` is the package, even for an attribute that may differ between variants. */
      readonly ofPackage: boolean
      readonly inContext: boolean
    }
  | { readonly op: "commands"; readonly context: ContextDescription; readonly scripts: ReadonlyArray<Script> }
  /** A line of a manifest. It starts from the names that an earlier one left in `scope`, or else from `names`. */
  | {
      readonly op: "condition" | "statement"
      readonly source: PythonSource
      readonly names: Attributes
      readonly scope: number | undefined
    }
  /** A developer's definition: `objects` are for its `@early` functions. */
  | { readonly op: "source"; readonly source: PythonSource; readonly objects: Attributes }
  | { readonly op: "build_options"; readonly source: PythonSource }
  | { readonly op: "build_arguments"; readonly source: PythonSource; readonly args: ReadonlyArray<string> }
  /** The reply has each item's faults. `strings` are the commands that are written as text. */
  | {
      readonly op: "check"
      readonly items: ReadonlyArray<{
        readonly source: PythonSource
        readonly base: string | null
        readonly strings: ReadonlyArray<string>
      }>
      readonly includeFolder: string | null
    }
  | { readonly op: "vee_index"; readonly source: { readonly file: string } }

const makeSchemas = () => {
  const { String: text, Int: integer } = Schema
  // Any JSON is a Value. What a value must be is checked where it is used, with its file and line.
  const value = Schema.Unknown as Schema.Schema<Value>
  const attributes = Schema.Record({ key: text, value })
  const fault = Schema.Struct({
    problem: text,
    line: Schema.NullOr(integer),
    kind: Schema.Literal("error", "stop", "import")
  })
  // The fault comes first, because a result that may be anything also fits a reply that has none.
  const outcome = <A, I>(result: Schema.Schema<A, I>) =>
    Schema.Union(Schema.Struct({ fault }), Schema.Struct({ result }))
  /** Changes to `os.environ` since the worker started; null for a removal. */
  const environ = Schema.Record({ key: text, value: Schema.NullOr(text) })
  const operations = Schema.Array(Schema.Tuple(integer, operationSchema()))
  const orderAnswer = Schema.Struct({ packages: Schema.Array(text), places: Schema.Array(integer) })
  return {
    fault,
    orderAnswer,
    order: Schema.Union(Schema.Struct({ fault, file: text }), Schema.Struct({ result: Schema.NullOr(orderAnswer) })),
    definition: outcome(attributes),
    settings: outcome(Schema.Struct({ attributes, environ })),
    late: outcome(value),
    source: outcome(Schema.Struct({ data: attributes, code: Schema.Record({ key: text, value: text }), environ })),
    options: outcome(Schema.Struct({ names: Schema.Array(text), help: text })),
    /** Null when an option has done all that was asked. */
    variables: outcome(Schema.NullOr(Schema.Record({ key: text, value: text }))),
    condition: outcome(Schema.Boolean),
    statement: outcome(integer),
    commands: Schema.Struct({ operations, environ, step: integer, fault: Schema.NullOr(fault) }),
    query: Schema.Struct({
      ask: text,
      args: Schema.Array(text),
      /** A read from commands comes with what they have done since the last one. */
      progress: Schema.optional(Schema.Struct({ step: integer, operations }))
    })
  }
}

let schemas: ReturnType<typeof makeSchemas> | undefined

/** Built on first use, since most launches never start the worker. */
export const replies = (): ReturnType<typeof makeSchemas> => {
  schemas ??= makeSchemas()
  return schemas
}

type Decoded<Name extends keyof ReturnType<typeof makeSchemas>> = ReturnType<typeof makeSchemas>[Name]["Type"]

export type Fault = Decoded<"fault">
export type Query = Decoded<"query">
export type Progress = NonNullable<Query["progress"]>
export type EnvironChanges = Decoded<"commands">["environ"]

/** The worker raises `error` as an exception. */
export type QueryAnswer = { readonly value: unknown } | { readonly error: string }
