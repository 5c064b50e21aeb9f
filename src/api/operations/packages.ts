// Reading a package that a client has found.
import * as Effect from "effect/Effect"
import { omitting } from "../../domain/collections/records.ts"
import { NO_CONTEXT } from "../../domain/context/context.ts"
import { type Failure, Refusal } from "../../domain/errors/errors.ts"
import { definitionPathsIn } from "../../domain/package/layout.ts"
import { variantOf } from "../../domain/package/package.ts"
import { portableOf, RELEASE_ATTRIBUTES } from "../../domain/package/portable.ts"
import { validatePackage } from "../../domain/package/validate.ts"
import { viewAsPython, viewAsYaml } from "../../domain/package/view.ts"
import type { Attributes } from "../../domain/python/value.ts"
import { Schema } from "../../domain/schema/schema.ts"
import { openRepositories } from "../../workflows/inspecting/packages/packages.ts"
import { sourcePackage } from "../../workflows/publishing/build/sourcePackage.ts"
import { isCachable, isRelocatable } from "../../workflows/resolving/repository/portability.ts"
import { answerQuery } from "../../workflows/site/python/answerQuery.ts"
import { attributeOf } from "../../workflows/site/python/attributeOf.ts"
import { withPackageSettings } from "../../workflows/site/settings/loadSite.ts"
import type { Site } from "../../workflows/site/site.ts"
import { exists } from "../../workflows/support/files/files.ts"
import { contextOf, contextWireSchema } from "./contextWire.ts"
import { operation, raising } from "./operation.ts"
import {
  describePackages,
  openWithIgnored,
  type PackageRef,
  packageOf,
  packageRefSchema,
  refFields,
  variantOfRef
} from "./packageWire.ts"

/** An index, even a null one, means a variant. */
const eitherFields = () => ({ ...refFields(), index: Schema.optional(Schema.NullOr(Schema.Int)) })

const textOf = ({ message, hint }: Failure): string => (hint ? `${message}\nhint: ${hint}` : message)

/** A definition's failure is part of the reply, so that it does not take its neighbours with it. */
const readAll = (site: Site, refs: ReadonlyArray<PackageRef>) =>
  Effect.gen(function* () {
    const open = yield* Effect.cachedFunction((location: string) => openWithIgnored(site, location))
    return yield* Effect.forEach(refs, (ref) =>
      Effect.matchEffect(packageOf(site, ref, open(ref.location)), {
        onSuccess: (pkg) => Effect.map(describePackages(site, [pkg]), ([description]) => description as object),
        onFailure: ({ exception, failure }) => Effect.succeed({ error: { kind: exception, message: textOf(failure) } })
      })
    )
  })

const sourceFile = (site: Site, path: string, format: string | null) =>
  Effect.gen(function* () {
    const candidates = [...definitionPathsIn(site.settings, path), ...(/\.(?:py|yaml)$/.test(path) ? [path] : [])]
    const [file] = yield* Effect.filter(
      candidates.filter((each) => !format || each.endsWith(`.${format}`)),
      (each) => exists(each)
    )
    return (
      file ??
      (yield* new Refusal({
        code: "wrong-folder",
        problem: `there is no package definition at ${path}`,
        hint: "give a package.py, or the folder that holds one"
      }))
    )
  })

export const PACKAGE_OPERATIONS = {
  "package.read": operation(
    () => Schema.Struct({ packages: Schema.Array(packageRefSchema()) }),
    ({ packages }, { site }) => readAll(site, packages)
  ),
  "package.source": operation(
    () =>
      Schema.Struct({
        path: Schema.String,
        format: Schema.NullOr(Schema.Literal("py", "yaml")),
        objects: Schema.Record({ key: Schema.String, value: Schema.Unknown })
      }),
    ({ path, format, objects }, { site }) =>
      Effect.gen(function* () {
        const file = yield* sourceFile(site, path, format)
        const [description] = yield* describePackages(site, [yield* sourcePackage(site, file, objects as Attributes)])
        return { ...description, uri: file, developer: { file, objects } }
      }).pipe(raising("PackageMetadataError"))
  ),
  "package.late": operation(
    () => Schema.Struct({ ...eitherFields(), attribute: Schema.String, context: Schema.NullOr(contextWireSchema()) }),
    ({ attribute, context, index, ...ref }, { site }) =>
      Effect.gen(function* () {
        const variant =
          index === undefined
            ? variantOf(yield* packageOf(site, ref), null)
            : yield* variantOfRef(site, { ...ref, index })
        const within = context === null ? NO_CONTEXT : yield* contextOf(site, context)
        const { scope } = yield* openRepositories(site)
        const value = (yield* attributeOf(site, scope, within, variant, attribute, index === undefined)) ?? null
        yield* validatePackage({ definition: variant.package.definition, attributes: { [attribute]: value } })
        return value
      })
  ),
  "package.setting": operation(
    () => Schema.Struct({ ...refFields(), setting: Schema.String }),
    ({ setting, ...ref }, { site }) =>
      Effect.gen(function* () {
        const { definition, attributes } = yield* packageOf(site, ref)
        const own = yield* withPackageSettings(site, definition, attributes.config)
        const answer = yield* answerQuery(own, { ask: "setting", args: [setting] })
        if ("value" in answer) return answer.value
        return yield* new Refusal({ code: "name-not-found", problem: answer.error, hint: `correct ${definition.file}` })
      }).pipe(raising("ConfigurationError"))
  ),
  "package.portability": operation(packageRefSchema, (ref, { site }) =>
    Effect.gen(function* () {
      const variant = variantOf(yield* packageOf(site, ref), null)
      return { relocatable: yield* isRelocatable(site, variant), cachable: yield* isCachable(site, variant) }
    })
  ),
  "package.print": operation(
    () =>
      Schema.Struct({
        ...eitherFields(),
        format: Schema.Literal("py", "yaml"),
        release: Schema.Boolean,
        skip: Schema.Array(Schema.String)
      }),
    ({ format, release, skip, index, ...ref }, { site }) =>
      Effect.gen(function* () {
        const pkg = yield* packageOf(site, ref)
        const { data, code } = yield* portableOf(pkg)
        const left = [...skip, ...(release ? [] : RELEASE_ATTRIBUTES), ...(index === undefined ? [] : ["variants"])]
        const shown = { data: omitting({ ...data, base: pkg.base }, left), code: omitting(code, left) }
        return format === "py" ? viewAsPython(shown) : viewAsYaml(shown)
      })
  )
}
