import { omitting } from "../collections/records.ts"
import { nextPriority, type SuiteContext } from "./suite.ts"

export type Edit = { readonly context: string } & (
  | { readonly kind: "add"; readonly file: string; readonly prefixChar: string | undefined }
  | { readonly kind: "remove" | "bump" }
  | { readonly kind: "prefix" | "suffix"; readonly text: string }
  | { readonly kind: "hide" | "unhide" | "unalias"; readonly tool: string }
  | { readonly kind: "alias"; readonly tool: string; readonly alias: string }
)

export const changesTo = (
  { hidden, aliases }: SuiteContext,
  members: ReadonlyArray<SuiteContext>,
  edit: Exclude<Edit, { kind: "add" }>
): Partial<SuiteContext> => {
  switch (edit.kind) {
    case "prefix":
    case "suffix":
      return { [edit.kind]: edit.text }
    case "hide":
      return { hidden: [...hidden, edit.tool] }
    case "unhide":
      return { hidden: hidden.filter((tool) => tool !== edit.tool) }
    case "alias":
      return { aliases: { ...aliases, [edit.tool]: edit.alias } }
    case "unalias":
      return { aliases: omitting(aliases, [edit.tool]) }
    default:
      return { priority: nextPriority(members) }
  }
}
