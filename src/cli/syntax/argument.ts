// The `Args` of @effect/cli that commands have. A command's `usage` names them for its help.
import * as Args from "@effect/cli/Args"

export type ArgumentTable = Readonly<Record<string, Args.Args<unknown>>>

export type ArgumentValues<Table> = {
  readonly [Key in keyof Table]: Table[Key] extends Args.Args<infer A> ? A : never
}

export const required: Args.Args<string> = Args.text()

export const optional: Args.Args<string | undefined> = Args.withDefault(required, undefined)

export const or = (fallback: string): Args.Args<string> => Args.withDefault(required, fallback)

export const any: Args.Args<ReadonlyArray<string>> = Args.repeated(required)

export const some: Args.Args<ReadonlyArray<string>> = Args.atLeast(required, 1)
