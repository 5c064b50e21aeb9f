import { Schema } from "../schema/schema.ts"

export const recordSchema = () =>
  Schema.Struct({
    format: Schema.Literal(1),
    /** For whoever finds the journal. */
    about: Schema.Record({ key: Schema.String, value: Schema.String }),
    /** How many folders were missing, counted from the folder itself upwards. */
    missing: Schema.Number,
    /** What the folder led to, if it was a link. */
    link: Schema.optional(Schema.String),
    /** What it held. Until this is recorded, nothing in it has been changed. */
    before: Schema.optional(
      Schema.Struct({
        mode: Schema.Number,
        keep: Schema.Array(Schema.String),
        entries: Schema.Array(
          Schema.Struct({
            path: Schema.String,
            kind: Schema.Literal("file", "folder", "link", "other"),
            mode: Schema.Number,
            size: Schema.Number,
            modified: Schema.Number,
            changed: Schema.Number
          })
        )
      })
    )
  })

export type JournalRecord = ReturnType<typeof recordSchema>["Type"]
