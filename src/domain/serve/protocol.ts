// The messages of `reeve serve`, one JSON object a line. docs/serve.md describes them for clients.
// Within a version, fields and operations may be added, and none is changed or removed.
import { Schema } from "../schema/schema.ts"

export const PROTOCOL_VERSION = 1

const anyRecord = () => Schema.Record({ key: Schema.String, value: Schema.Unknown })

const callerSchema = () =>
  Schema.Struct({
    environ: Schema.Record({ key: Schema.String, value: Schema.String }),
    folder: Schema.String,
    /** Laid over all other settings. */
    settings: Schema.optional(anyRecord()),
    /** The data of each `memory@` repository, by its path. */
    repositories: Schema.optional(anyRecord())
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
