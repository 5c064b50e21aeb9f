// Orderers that are Python classes. Those of a settings file live in the worker, and those of a script in its process.
import * as Effect from "effect/Effect"
import { InvalidFile } from "../../../domain/errors/errors.ts"
import { lineOf } from "../../../domain/package/definition.ts"
import {
  type CustomOrderer,
  type FamilyOrderer,
  isCustom,
  ORDERER_TYPES,
  type Orderer
} from "../../../domain/package/orderer.ts"
import { listed, quoted } from "../../../domain/text/words.ts"
import { type OrderQuestion, replies, sourceOf } from "../../../domain/worker/protocol.ts"
import { callPython, faultIn } from "../../site/python/callPython.ts"
import type { Site } from "../../site/site.ts"

/** Null for an orderer that is not the script's. */
export type ScriptOrderers = (question: OrderQuestion) => Effect.Effect<OrderAnswer | null, InvalidFile>

export interface OrderAnswer {
  readonly packages: ReadonlyArray<string>
  /** One for each version that was asked about. A higher one is preferred. */
  readonly places: ReadonlyArray<number>
}

const unknownType = ({ sources }: Site, type: string) => {
  const file = sources.files.findLast(({ attributes, text }) => "package_orderers" in attributes && text.includes(type))
  return new InvalidFile({
    file: file?.file ?? "package_orderers",
    line: file && lineOf(file, "package_orderers"),
    problem: `${file ? "package_orderers: " : ""}there is no orderer of the type ${quoted(type)}`,
    hint: `use ${listed(ORDERER_TYPES, "or")}, or call register_orderer in a Python settings file`
  })
}

const askWorker = (site: Site, question: OrderQuestion) =>
  Effect.gen(function* () {
    // A file that imports nothing cannot have registered a class.
    const files = site.sources.files.filter(({ file, text }) => file.endsWith(".py") && /import|exec/.test(text))
    const last = files.at(-1)
    if (!last) return null
    const request = { op: "order", files: files.map((file) => sourceOf(file)), ...question } as const
    const reply = yield* callPython(site, request, replies().order, last)
    if ("result" in reply) return reply.result
    const { problem } = reply.fault
    const fault = { ...reply.fault, problem: `the orderer ${quoted(question.orderer.type)} failed: ${problem}` }
    return yield* faultIn(reply.file, fault)
  })

export const askOrderer = (site: Site, script: ScriptOrderers | undefined, question: OrderQuestion) =>
  Effect.gen(function* () {
    const answer = (script && (yield* script(question))) ?? (yield* askWorker(site, question))
    return answer ?? (yield* unknownType(site, question.orderer.type))
  })

/** Only its class knows which families a custom orderer is for, unless `per_family` says so. */
export const withFamilies = (site: Site, script: ScriptOrderers | undefined, orderers: ReadonlyArray<Orderer>) => {
  const describe = (orderer: CustomOrderer, named?: CustomOrderer["packages"]) =>
    Effect.map(
      askOrderer(site, script, { orderer, family: "", versions: [] }),
      ({ packages }): CustomOrderer => ({ type: orderer.type, packages: named ?? packages, asWritten: orderer })
    )
  const member = (orderer: FamilyOrderer) =>
    Effect.gen(function* () {
      return isCustom(orderer) ? yield* describe(orderer, orderer.packages) : orderer
    })
  return Effect.forEach(orderers, (orderer) =>
    Effect.gen(function* () {
      if (isCustom(orderer)) return yield* describe(orderer)
      if (orderer.type !== "per_family") return orderer
      return {
        ...orderer,
        orderers: yield* Effect.forEach(orderer.orderers, member),
        default_order: orderer.default_order && (yield* member(orderer.default_order))
      }
    })
  )
}
