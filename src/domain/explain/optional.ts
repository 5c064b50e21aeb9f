// Which packages of a resolve have a family as an optional requirement, and what kept it out.
import { makeRequirement, type Requirement } from "../requirement/requirement.ts"
import type { Catalog } from "../solver/catalog.ts"
import { solveAround } from "../solver/extensions.ts"
import { optionalMetIn, type Resolve, versionsIn, wantedName } from "../solver/provided.ts"
import type { Asking } from "../solver/questions.ts"
import { exactly } from "../version/range.ts"
import { type Asked, wholeRequest } from "./chains.ts"
import { explainConflict } from "./conflict.ts"
import { indent, reasonLines } from "./describe.ts"
import { explain, withStandIns } from "./explain.ts"

function* obstacle(catalog: Catalog, wanted: Requirement, asked: Asked, resolve: Resolve): Asking<Array<string>> {
  const { packages, ephemerals } = resolve
  const version = versionsIn(packages).get(wanted.name)
  if (version) return [`${wantedName({ name: wanted.name, version })} is already chosen`]
  const chosen = [...packages.map((each) => makeRequirement(each.name, "needs", exactly(each.version))), ...ephemerals]
  const trial = { request: [wanted, ...chosen, ...asked.request], implicits: asked.implicits }
  const outcome = yield* solveAround(catalog, wholeRequest(trial), resolve)
  if (outcome._tag === "Solved") return ["nothing does now; the packages have changed since the resolve"]
  if (outcome._tag === "Unreadable") return [outcome.fault.message]
  if (outcome._tag !== "NoAnswer") return reasonLines(yield* explain(catalog, trial, outcome)).slice(0, 1)
  const conflict = yield* explainConflict(yield* withStandIns(catalog, trial, packages), trial)
  const requests = conflict.requests.map((fact) => {
    if (fact.requirement === wanted.text) return { ...fact, role: "optional" }
    return chosen.some(({ text }) => text === fact.requirement) ? { ...fact, role: "already chosen" } : fact
  })
  return reasonLines({ ...conflict, requests })
    .slice(1)
    .map((line) => line.slice(2))
}

export function* optionalLines(catalog: Catalog, name: string, asked: Asked, resolve: Resolve): Asking<Array<string>> {
  const metBy = optionalMetIn(resolve)
  const lines: Array<string> = []
  for (const holder of resolve.packages) {
    for (const wanted of holder.extensions?.optional.filter((each) => each.name === name) ?? []) {
      const fact = `${wantedName(holder)} has the optional requirement ${wanted.text}`
      if (metBy(holder).includes(wanted)) lines.push(fact)
      else {
        const reasons = yield* obstacle(catalog, wanted, asked, resolve)
        lines.push(`${fact}, and this kept it out:`, ...reasons.map((line) => indent(1, line)))
      }
    }
  }
  return lines
}
