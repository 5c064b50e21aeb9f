// What the tables of settings are written with.
import { Schema } from "../../schema/schema.ts"

/** How a setting is written in its `REZ_X` variable. `json` ones have only `REZ_X_JSON`. */
export type VariableForm =
  "text" | "flag" | "flag or text" | "number" | "number or text" | "words" | "paths" | "pairs" | "json"

export interface Setting<A> {
  /** A function, so that a launch builds only the schemas of what the site has set. */
  readonly schema: () => Schema.Schema<A>
  readonly form: VariableForm
  readonly default: A
  readonly description: string
}

export const setting =
  <A>(form: VariableForm, schema: () => Schema.Schema<A>) =>
  (fallback: A, description: string): Setting<A> => ({ schema, form, default: fallback, description })

export const strings = () => Schema.Array(Schema.String)
export const stringMap = () => Schema.Record({ key: Schema.String, value: Schema.String })
export const oneOrMany = <A>(item: Schema.Schema<A>) => Schema.Union(item, Schema.Array(item), Schema.Null)

export const flag = setting("flag", () => Schema.Boolean)
export const text = setting("text", () => Schema.String)
export const optionalText = setting("text", () => Schema.NullOr(Schema.String))
export const optionalFlag = setting("flag", () => Schema.NullOr(Schema.Boolean))
export const number = setting("number", () => Schema.Number)
/** rez takes a negative one too, which mostly means what 0 does. */
export const integer = setting("number", () => Schema.Int)
export const count = setting("number", () => Schema.Int.pipe(Schema.nonNegative()))
export const flagsByName = setting("pairs", () =>
  Schema.NullOr(
    Schema.Record({ key: Schema.String, value: Schema.NullOr(Schema.Union(Schema.Boolean, Schema.Literal(0, 1))) })
  )
)
export const words = setting("words", strings)
export const paths = setting("paths", strings)
export const choice = <const A extends string>(...options: readonly [A, ...Array<A>]) =>
  setting<A>("text", () => Schema.Literal(...options) as Schema.Schema<A>)

export const pairs = setting("pairs", () => Schema.Record({ key: Schema.String, value: Schema.Unknown }))

export type ValuesOf<Group extends Record<string, { readonly default: unknown }>> = {
  readonly [Name in keyof Group]: Group[Name]["default"]
}
