// The messages of `reeve serve`, one JSON object a line. docs/serve.md describes them for clients.
// Within a version, fields and operations may be added, and none is changed or removed.
import type { Value } from "../python/value.ts"
import { Schema } from "../schema/schema.ts"

export const PROTOCOL_VERSION = 1

const anyRecord = () => Schema.Record({ key: Schema.String, value: Schema.Unknown })

const byName = <A, I>(value: Schema.Schema<A, I>) => Schema.Record({ key: Schema.String, value })

/** Attributes in the form of `Value`, and the source of each function. */
export const portableSchema = () =>
  Schema.Struct({ data: byName(Schema.Unknown as Schema.Schema<Value>), code: byName(Schema.String) })

const callerSchema = () =>
  Schema.Struct({
    environ: Schema.Record({ key: Schema.String, value: Schema.String }),
    folder: Schema.String,
    /** Laid over all other settings. */
    settings: Schema.optional(anyRecord()),
    /** The packages of each `memory@` repository, by its path, their family and their version. */
    repositories: Schema.optional(byName(byName(byName(portableSchema()))))
  })

export const messageSchema = () =>
  Schema.Struct({
    id: Schema.Number,
    /** A request has an operation, and by default the server's own variables and folder. */
    op: Schema.optional(Schema.String),
    params: Schema.optional(anyRecord()),
    caller: Schema.optional(callerSchema()),
    /** To a callback of the request with this id. */
    answer: Schema.optional(
      Schema.Struct({ value: Schema.optional(Schema.Unknown), error: Schema.optional(Schema.String) })
    ),
    cancel: Schema.optional(Schema.Boolean)
  })

export type Message = ReturnType<typeof messageSchema>["Type"]
export type Caller = NonNullable<Message["caller"]>
