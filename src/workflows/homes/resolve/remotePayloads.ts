// The files of an environment's remote packages.
import * as Effect from "effect/Effect"
import { handlesOf } from "../../../domain/home/packageMembers.ts"
import type { EnvironmentMember } from "../../../domain/home/records.ts"
import { isRemote } from "../../../domain/remote/address.ts"
import { loadHandles } from "../../resolving/context/savedContext.ts"
import { fetchPayloads, keepPayloadsFor } from "../../resolving/payloads/fetchPayloads.ts"
import { caution } from "../../site/messages.ts"
import type { Home } from "../home/home.ts"
import { withCallersModes } from "../home/sharing.ts"

const remoteOnes = (members: ReadonlyArray<EnvironmentMember>) =>
  members.filter((member) => isRemote(member.package?.location ?? ""))

export const fetchRemoteMembers = (home: Home, members: ReadonlyArray<EnvironmentMember>) =>
  Effect.gen(function* () {
    const handles = handlesOf(remoteOnes(members))
    if (handles.length === 0) return
    const site = yield* home.site
    const variants = loadHandles(site, "the environment", handles)
    yield* withCallersModes(Effect.flatMap(variants, (each) => fetchPayloads(site, each)))
  })

/** They are not evicted for as long as the environment's record names them. */
export const keepRemoteMembers = (home: Home, record: string, members: ReadonlyArray<EnvironmentMember>) => {
  const roots = remoteOnes(members).map(({ root }) => root)
  if (roots.length === 0) return Effect.void
  return Effect.flatMap(home.site, ({ settings }) => keepPayloadsFor(settings, record, roots)).pipe(
    withCallersModes,
    Effect.catchAll(({ message }) => caution(`the environment's remote packages may be evicted: ${message}`))
  )
}
