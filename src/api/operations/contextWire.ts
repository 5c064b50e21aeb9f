// How a context crosses to a client and back: as the fields of its `.rxt` file.
import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { readRxt, rxtFields } from "../../domain/context/rxt.ts"
import type { Variant } from "../../domain/package/package.ts"
import { maybe, Schema } from "../../domain/schema/schema.ts"
import { loadHandles } from "../../workflows/resolving/context/savedContext.ts"
import type { Site } from "../../workflows/site/site.ts"
import { fromWorkingFolder } from "../../workflows/support/files/files.ts"
import { raising } from "./operation.ts"
import { describeVariants } from "./packageWire.ts"
import { recallVariants } from "./recentPackages.ts"

export const contextWireSchema = () =>
  Schema.Struct({
    rxt: Schema.Unknown,
    /** The file that it was loaded from, or a name for errors. */
    file: maybe(Schema.String),
    bundle: maybe(Schema.String)
  })

export type ContextWire = ReturnType<typeof contextWireSchema>["Type"]

export const contextOf = (site: Site, wire: ContextWire) =>
  Effect.gen(function* () {
    const file = yield* fromWorkingFolder(wire.file ?? "<context>")
    const { context, handles } = yield* readRxt(file, JSON.stringify(wire.rxt ?? null))
    const recalled = yield* recallVariants(site, handles)
    const others = handles.filter((handle) => !recalled.has(handle))
    const loaded = (yield* loadHandles(site, file, others, context.paths)).values()
    const variants = handles.map((handle) => recalled.get(handle) ?? (loaded.next().value as Variant))
    const whole: Context = { ...context, bundle: wire.bundle ?? undefined, variants }
    return whole
  }).pipe(raising("ResolvedContextError"))

export const describeContext = (site: Site, context: Context) => ({
  rxt: rxtFields(context),
  bundle: context.bundle ?? null,
  variants: describeVariants(site, context.variants)
})
