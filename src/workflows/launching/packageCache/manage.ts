// What an administrator asks of a package cache.

import * as Effect from "effect/Effect"
import { Refusal, severalProblems } from "../../../domain/errors/errors.ts"
import { variantUri } from "../../../domain/package/package.ts"
import { compareText, table } from "../../../domain/text/words.ts"
import { print, printLines } from "../../../services/Output.ts"
import { fetchPayloads } from "../../resolving/payloads/fetchPayloads.ts"
import { variantAt, variantOfUri } from "../../resolving/repository/variantOfUri.ts"
import { say } from "../../site/messages.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, readText, statOf } from "../../support/files/files.ts"
import { allPayloads, type CachedPayload } from "./cachedPayloads.ts"
import { clean } from "./clean.ts"
import { addVariants } from "./copy.ts"
import { logFiles } from "./system.ts"
import { copyInBackground } from "./useCache.ts"

/** `path` is in place of `cache_packages_path`. */
export const findPackageCache = (site: Site, path: string | undefined) =>
  Effect.gen(function* () {
    const given = path ?? site.settings.cache_packages_path
    const cache = yield* fromWorkingFolder(given ?? "")
    if (!given || (yield* statOf(cache))?.kind !== "folder") {
      return yield* new Refusal({
        code: "path-not-found",
        problem: given ? `there is no folder ${cache}` : "there is no package cache",
        hint: "make one, and name it in cache_packages_path"
      })
    }
    return cache
  })

export const COLUMNS = ["status", "package", "variant_uri", "orig_path", "cache_path"]

const rowOf = (site: Site, { status, path, record }: CachedPayload) =>
  Effect.gen(function* () {
    const { location, name, version = "", index = null } = record.handle.variables
    const variant = yield* Effect.orElseSucceed(variantAt(site, { location, name, version, index }), () => undefined)
    const pkg = version ? `${name}-${version}` : name
    const cells = [status, pkg, variant ? variantUri(variant) : "-", variant?.root ?? "-", path]
    return new Map(COLUMNS.map((column, i) => [column, cells[i] as string]))
  })

export const listPackageCache = (site: Site, cache: string, columns: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const payloads = (yield* allPayloads(cache)).sort(
      (a, b) => compareText(a.status, b.status) || compareText(a.path, b.path)
    )
    if (payloads.length === 0) return yield* say(`the package cache at ${cache} is empty`)
    const rows = yield* Effect.forEach(payloads, (payload) => rowOf(site, payload))
    const lines = table(
      columns.map((column) => column.replace("_", " ")),
      rows.map((row) => columns.map((column) => row.get(column) ?? ""))
    )
    yield* say(`Package cache at ${cache}:\n\n${lines.slice(0, 2).join("\n")}`)
    yield* printLines(lines.slice(2))
    for (const { path, reason } of payloads) if (reason) yield* say(`${path} stalled: ${reason}`)
  })

const failWith = (problems: ReadonlyArray<string>, hint = "reeve pkg-cache --logs has the history") =>
  problems.length > 0 ? new Refusal({ code: "not-cached", problem: severalProblems(problems), hint }) : Effect.void

export const printLogs = (cache: string) =>
  Effect.gen(function* () {
    for (const file of yield* logFiles(cache)) yield* print(yield* readText(file))
  })

export const cleanPackageCache = (site: Site, cache: string) =>
  Effect.gen(function* () {
    const { done, failed } = yield* clean(cache, site.settings)
    yield* Effect.forEach(done, say)
    yield* failWith(failed)
  })

export const addToPackageCache = (
  site: Site,
  cache: string,
  uris: ReadonlyArray<string>,
  { force, inBackground }: { readonly force: boolean; readonly inBackground: boolean }
) =>
  Effect.gen(function* () {
    const variants = yield* Effect.forEach(uris, (uri) => variantOfUri(site, uri))
    if (force) yield* fetchPayloads(site, variants)
    if (inBackground) return yield* copyInBackground(cache, variants, force)
    const [failures, done] = yield* addVariants(site, cache, variants, { force, wait: true })
    yield* Effect.forEach(done, say)
    yield* failWith(
      failures.map(({ message }) => message),
      failures[0]?.hint
    )
  })
