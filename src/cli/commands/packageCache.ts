import * as Effect from "effect/Effect"
import { removeVariant } from "../../workflows/launching/packageCache/clean.ts"
import {
  addToPackageCache,
  COLUMNS,
  cleanPackageCache,
  findPackageCache,
  listPackageCache,
  printLogs
} from "../../workflows/launching/packageCache/manage.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne, UsageError } from "../syntax/usage.ts"

const USUAL_COLUMNS = COLUMNS.filter((column) => column !== "orig_path")

export const packageCacheCommand = (): ReeveCommand =>
  rezCommand("pkg-cache", {
    summary: "List, fill or clean the package cache (local copies of payloads)",
    examples: [
      ["reeve pkg-cache", "List the cache that cache_packages_path points to"],
      ["reeve pkg-cache /var/cache/packages --clean", "Free disk space in the cache in a given directory"]
    ],
    usage: "[DIR]",
    args: { path: argument.optional },
    options: {
      add: option.list("-a --add-variants URI", "Copy these variants, such as /packages/ink/1/package.py[0]"),
      force: option.flag("-f --force", "With -a, copy even variants that are not cachable"),
      mode: option.choice(
        "--pkg-cache-mode MODE",
        "With -a, copy now (sync, the default) or in the background (async)",
        ["sync", "async"]
      ),
      remove: option.list(
        "-r --remove-variants URI",
        "Remove these variants from the cache; --clean then deletes their files"
      ),
      clean: option.flag("--clean", "Delete removed and unused variants, and stalled copies"),
      logs: option.flag("--logs", "Print the logs"),
      columns: option.choiceList("-c --columns COLUMN", `List these of ${COLUMNS.join(", ")}`, COLUMNS)
    },
    printsData: () => true,
    run: ({ options, args: { path } }) =>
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
        const cache = yield* findPackageCache(site, path)
        if (options.logs) return yield* printLogs(cache)
        if (options.clean) return yield* cleanPackageCache(site, cache)
        if (options.remove.length > 0)
          return yield* Effect.forEach(options.remove, (uri) => removeVariant(site, cache, uri), { discard: true })
        if (add.length > 0) return yield* addToPackageCache(site, cache, add, { force, inBackground: mode === "async" })
        yield* listPackageCache(site, cache, columns.length > 0 ? columns : USUAL_COLUMNS)
      })
  })
