import { Schema } from "../schema/schema.ts"

/** Text in parts, each either literal or open to expansion by the shell. Braces have been expanded already. */
export type Text = ReadonlyArray<readonly [literal: boolean, text: string]>

export const operationSchema = () => {
  const value = Schema.Array(Schema.Tuple(Schema.Boolean, Schema.String))
  return Schema.Union(
    Schema.Struct({ op: Schema.Literal("set", "append", "prepend", "alias"), name: Schema.String, value }),
    Schema.Struct({
      op: Schema.Literal("reset"),
      name: Schema.String,
      value,
      friends: Schema.optional(Schema.Array(Schema.String))
    }),
    Schema.Struct({ op: Schema.Literal("unset"), name: Schema.String }),
    Schema.Struct({ op: Schema.Literal("info", "error", "comment", "source"), value }),
    Schema.Struct({ op: Schema.Literal("command"), line: Schema.Union(Schema.String, Schema.Array(Schema.String)) })
  )
}

/** One thing that a package's commands ask for. */
export type Operation = ReturnType<typeof operationSchema>["Type"]

/** One thing that the shell is to do. Each shell has a way to write it. */
export type Action =
  | Exclude<Operation, { readonly name: string; readonly value: Text }>
  | { readonly op: "set" | "alias"; readonly name: string; readonly value: Text }

export const literal = (text: string): Text => [[true, text]]

export const expandable = (text: string): Text => [[false, text]]

export const plainText = (text: Text): string => text.map(([, part]) => part).join("")

export const setLiteral = (name: string, text: string): Operation => ({ op: "set", name, value: literal(text) })

export const comment = (text: string): Operation => ({ op: "comment", value: literal(text) })

/** As the call that asks for it. */
export const describeOperation = (operation: Operation): string => {
  const name = "name" in operation ? [operation.name] : []
  const value = "value" in operation ? [plainText(operation.value)] : []
  const line = "line" in operation ? [operation.line] : []
  const callee = name.length > 0 && operation.op !== "alias" ? `${operation.op}env` : operation.op
  return `${callee}(${[...name, ...value, ...line].map((each) => JSON.stringify(each)).join(", ")})`
}
