import * as Effect from "effect/Effect"
import { Refusal, severalProblems } from "../../domain/errors/errors.ts"
import { variantUri } from "../../domain/package/package.ts"
import { compareText, table } from "../../domain/text/words.ts"
import { print, printLines } from "../../services/Output.ts"
import { allPayloads, type CachedPayload } from "../../workflows/launching/packageCache/cachedPayloads.ts"
import { clean, removeVariant } from "../../workflows/launching/packageCache/clean.ts"
import { addVariants } from "../../workflows/launching/packageCache/copy.ts"
import { logFiles } from "../../workflows/launching/packageCache/system.ts"
import { copyInBackground } from "../../workflows/launching/packageCache/useCache.ts"
import { variantAt, variantOfUri } from "../../workflows/resolving/repository/variantOfUri.ts"
import { say } from "../../workflows/site/messages.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import type { Site } from "../../workflows/site/site.ts"
import { fromWorkingFolder, readText, statOf } from "../../workflows/support/files/files.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"

const COLUMNS = ["status", "package", "variant_uri", "orig_path", "cache_path"]

const rowOf = (site: Site, { status, path, record }: CachedPayload) =>
  Effect.gen(function* () {
    const { location, name, version = "", index = null } = record.handle.variables
    const variant = yield* Effect.orElseSucceed(variantAt(site, { location, name, version, index }), () => undefined)
    const pkg = version ? `${name}-${version}` : name
    const cells = [status, pkg, variant ? variantUri(variant) : "-", variant?.root ?? "-", path]
    return new Map(COLUMNS.map((column, i) => [column, cells[i] as string]))
  })

const list = (site: Site, cache: string, columns: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const slots = (yield* allPayloads(cache)).sort(
      (a, b) => compareText(a.status, b.status) || compareText(a.path, b.path)
    )
    if (slots.length === 0) return yield* say(`the package cache at ${cache} is empty`)
    const rows = yield* Effect.forEach(slots, (slot) => rowOf(site, slot))
    const lines = table(
      columns.map((column) => column.replace("_", " ")),
      rows.map((row) => columns.map((column) => row.get(column) ?? ""))
    )
    yield* say(`Package cache at ${cache}:\n\n${lines.slice(0, 2).join("\n")}`)
    yield* printLines(lines.slice(2))
    for (const { path, reason } of slots) if (reason) yield* say(`${path} stalled: ${reason}`)
  })

const failWith = (problems: ReadonlyArray<string>, hint = "reeve pkg-cache --logs has the history") =>
  problems.length > 0 ? new Refusal({ code: "not-cached", problem: severalProblems(problems), hint }) : Effect.void

export const packageCacheCommand = (): ReeveCommand =>
  rezCommand("pkg-cache", {
    summary: "List, fill or clean the package cache, which is DIR or cache_packages_path",
    usage: "[DIR]",
    args: { words: argument.any },
    options: {
      add: option.list("-a --add-variants URI", "Copy these variants, such as /packages/ink/1/package.py[0]"),
      force: option.flag("-f --force", "With -a, whatever the rules say"),
      mode: option.choice(
        "--pkg-cache-mode MODE",
        "With -a, copy now (sync, the default) or in the background (async)",
        ["sync", "async"]
      ),
      remove: option.list("-r --remove-variants URI", "Take these out of use"),
      clean: option.flag("--clean", "Delete what is removed, unused or stalled"),
      logs: option.flag("--logs", "Print the logs"),
      columns: option.choiceList("-c --columns COLUMN", `List these of ${COLUMNS.join(", ")}`, COLUMNS)
    },
    printsData: () => true,
    run: ({ options, args: { words } }) =>
      Effect.gen(function* () {
        const { add, force, mode, columns } = options
        yield* atMostOne({
          "-a": add,
          "-r": options.remove,
          "--clean": options.clean,
          "--logs": options.logs,
          "-c": columns
        })
        if (add.length === 0 && (force || mode))
          return yield* new UsageError({ problem: "--force and --pkg-cache-mode go with -a" })
        const site = yield* loadSite
        const given = words[0] ?? site.settings.cache_packages_path
        const cache = yield* fromWorkingFolder(given ?? "")
        if (!given || (yield* statOf(cache))?.kind !== "folder") {
          return yield* new Refusal({
            code: "path-not-found",
            problem: given ? `there is no folder ${cache}` : "there is no package cache",
            hint: "make one, and name it in cache_packages_path"
          })
        }
        if (options.logs)
          return yield* Effect.forEach(yield* logFiles(cache), (file) => Effect.flatMap(readText(file), print), {
            discard: true
          })
        if (options.remove.length > 0)
          return yield* Effect.forEach(options.remove, (uri) => removeVariant(site, cache, uri), { discard: true })
        if (options.clean) {
          const { done, failed } = yield* clean(cache, site.settings)
          return yield* Effect.andThen(Effect.forEach(done, say), failWith(failed))
        }
        if (add.length === 0)
          return yield* list(site, cache, columns.length > 0 ? columns : COLUMNS.filter((each) => each !== "orig_path"))
        const variants = yield* Effect.forEach(add, (uri) => variantOfUri(site, uri))
        if (mode === "async") return yield* copyInBackground(cache, variants, force)
        const [failures, done] = yield* addVariants(site, cache, variants, { force, wait: true })
        yield* Effect.andThen(
          Effect.forEach(done, say),
          failWith(
            failures.map(({ message }) => message),
            failures[0]?.hint
          )
        )
      })
  })
