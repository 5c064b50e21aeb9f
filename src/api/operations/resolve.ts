import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { InvalidFile } from "../../domain/errors/errors.ts"
import type { Reason } from "../../domain/explain/reason.ts"
import { writtenFilterSchema } from "../../domain/package/filter.ts"
import { ordererSchema } from "../../domain/package/orderer.ts"
import { maybe, Schema } from "../../domain/schema/schema.ts"
import { Output } from "../../services/Output.ts"
import type { Watch } from "../../workflows/resolving/resolve/inputs.ts"
import { requireSolved, resolve } from "../../workflows/resolving/resolve/resolve.ts"
import { describeContext } from "./contextWire.ts"
import { type Call, operation, raising } from "./operation.ts"
import { scriptOrderersOf } from "./orderers.ts"
import { describePackage } from "./packageWire.ts"

const requestSchema = () => {
  const flag = Schema.optional(Schema.Boolean)
  const number = Schema.optional(Schema.Number)
  return Schema.Struct({
    request: Schema.Array(Schema.String),
    paths: Schema.optional(Schema.Array(Schema.String)),
    filters: Schema.optional(Schema.Array(writtenFilterSchema())),
    orderers: maybe(Schema.Array(ordererSchema())),
    time: Schema.optional(Schema.String),
    noImplicit: flag,
    building: flag,
    testing: flag,
    noCache: flag,
    maxFails: number,
    timeLimit: number,
    verbosity: number,
    noPassive: flag,
    stats: flag,
    packageCaching: maybe(Schema.Boolean),
    packageCacheMode: Schema.optional(Schema.Literal("sync", "async")),
    /** Which of the callbacks `progress`, `loading` and `report` the client has. */
    callbacks: Schema.optional(Schema.Array(Schema.String))
  })
}

/** rez raises for what does not exist, and gives a failed context for the rest. */
const exceptionFor = (reason: Reason): string | undefined => {
  if (reason.kind === "missing-variant-requirement") return "PackageFamilyNotFoundError"
  if (reason.kind !== "conflict" || reason.unmatched.length === 0) return undefined
  const lacksFamily = reason.unmatched.some(({ available, allHidden }) => available.length === 0 && !allHidden)
  return lacksFamily ? "PackageFamilyNotFoundError" : "PackageNotFoundError"
}

type Ending = Partial<Pick<Context, "status" | "failureDescription">>

/** The client's `progress` gives null to go on, or else `{failed, reason}`. */
const watchFor = (
  { site, callBack }: Call,
  callbacks: ReadonlyArray<string>,
  stop: (ending: Ending) => void
): Watch => {
  const seen = new Set<string>()
  return (question, { choices, deadEnds }, repositories) =>
    Effect.gen(function* () {
      if (callbacks.includes("loading") && question._tag === "Read") {
        const fresh = question.wanted.filter(({ name, version }) => !seen.has(`${name} ${version.text}`))
        for (const { name, version } of fresh) seen.add(`${name} ${version.text}`)
        const packages = (yield* repositories.load(fresh)).flatMap((pkg) =>
          pkg && !(pkg instanceof InvalidFile) ? [describePackage(site, pkg)] : []
        )
        if (packages.length > 0) yield* callBack("loading", packages)
      }
      const verdict = callbacks.includes("progress") && (yield* callBack("progress", choices, deadEnds))
      if (!verdict) return true
      const { failed, reason } = verdict as { readonly failed?: unknown; readonly reason?: unknown }
      stop({ status: failed ? "failed" : "aborted", failureDescription: String(reason) })
      return false
    }).pipe(
      Effect.catchAll(({ message }) =>
        Effect.as(
          Effect.sync(() => stop({ status: "aborted", failureDescription: message })),
          false
        )
      )
    )
}

export const RESOLVE_OPERATIONS = {
  "context.resolve": operation(requestSchema, ({ callbacks = [], packageCaching, orderers, ...options }, call) =>
    Effect.gen(function* () {
      const { site, callBack } = call
      let ending: Ending | undefined
      const isWatched = callbacks.some((name) => name !== "report")
      const watch = watchFor(call, callbacks, (given) => {
        ending = given
      })
      const output = yield* Output
      const report = (text: string) => Effect.ignore(callBack("report", text))
      const scriptOrderers = orderers ? scriptOrderersOf(callBack) : undefined
      const resolved = yield* resolve(site, {
        ...options,
        orderers: orderers ?? undefined,
        scriptOrderers,
        watch: isWatched ? watch : undefined
      }).pipe(Effect.provideService(Output, callbacks.includes("report") ? { ...output, report } : output))
      const { context, diagnosis } = resolved
      const exception = diagnosis && exceptionFor(diagnosis.reason)
      if (exception) yield* raising(exception)(requireSolved(resolved))
      if (diagnosis?.reason.kind === "max-fails") ending = { status: "failed" }
      return describeContext(site, { ...context, ...ending, packageCaching: packageCaching ?? context.packageCaching })
    })
  )
}
