import * as Effect from "effect/Effect"
import { InvalidFile } from "../../domain/errors/errors.ts"
import { compareRanks, type FamilyOrderer, ordererSchema, type Preference } from "../../domain/package/orderer.ts"
import { decode, Schema } from "../../domain/schema/schema.ts"
import { isVersion, versionOf } from "../../domain/version/version.ts"
import { replies } from "../../domain/worker/protocol.ts"
import type { ScriptOrderers } from "../../workflows/resolving/resolve/customOrderers.ts"
import { resolveInputs } from "../../workflows/resolving/resolve/inputs.ts"
import { Resolver } from "../../workflows/resolving/resolve/Resolver.ts"
import { type Call, operation, raising } from "./operation.ts"

/** The client's `orderer` callback, which `rez.package_order._to_wire` gives. */
export const scriptOrderersOf =
  (callBack: Call["callBack"]): ScriptOrderers =>
  (question) =>
    callBack("orderer", question).pipe(
      Effect.flatMap((answer) => decode(Schema.NullOr(replies().orderAnswer), answer)),
      Effect.mapError(
        () =>
          new InvalidFile({
            file: "package_orderers",
            problem: `the orderer ${question.orderer.type} gave no order`,
            hint: "correct its class"
          })
      )
    )

export const ORDERER_OPERATIONS = {
  /** For each version, how many of the others the orderer likes less. */
  "orderers.place": operation(
    () =>
      Schema.Struct({
        orderer: ordererSchema(),
        family: Schema.String,
        versions: Schema.Array(Schema.String.pipe(Schema.filter(isVersion, { description: "a version" })))
      }),
    ({ orderer, family: name, versions: texts }, { site }) =>
      Effect.gen(function* () {
        const forEveryFamily = { type: "per_family", orderers: [], default_order: orderer as FamilyOrderer } as const
        const inputs = yield* resolveInputs(site, { request: [], orderers: [forEveryFamily] })
        const resolver = yield* Resolver.open(site, inputs)
        if (texts.length === 0) return []
        const family = resolver.catalog.family(name)
        const versions = texts.map((text) => versionOf(text))
        yield* resolver.run(resolver.catalog.rank([family]))
        yield* resolver.run(resolver.catalog.place(family, versions))
        yield* resolver.checkOrderers
        const ranks = versions.map(family.preference as Preference)
        return ranks.map((rank) => ranks.filter((other) => compareRanks(rank, other) > 0).length)
      }).pipe(raising("ConfigurationError"))
  )
}
