import * as Effect from "effect/Effect"
import { printLines } from "../../services/Output.ts"
import { findTests, testPackage } from "../../workflows/publishing/build/testPackage.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type ReeveCommand, rezCommand } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { atMostOne } from "../syntax/usage.ts"
import { warnOfIdle } from "./idleOptions.ts"
import { WHERE_OPTIONS, whereOf } from "./resolveOptions.ts"

export const testCommand = (): ReeveCommand =>
  rezCommand("test", {
    summary: "Run a package's tests",
    examples: [
      ["reeve test rigkit", "Run the tests that run by default"],
      ["reeve test rigkit-2.1 lint", "Run one test by its name"]
    ],
    usage: "REQUEST [TEST...]",
    args: { request: argument.required, names: argument.any },
    options: {
      list: option.flag("-l --list", "List the tests"),
      dryRun: option.flag("--dry-run", "Resolve for each test, but run none"),
      stopOnFail: option.flag("-s --stop-on-fail", "Stop at the first failure"),
      inplace: option.flag(
        "--inplace",
        "Run in the current context, and skip tests whose requirements it does not satisfy"
      ),
      extra: option.list("--extra-packages REQUEST", "Add these to each test's environment"),
      ...WHERE_OPTIONS
    },
    run: ({ options, args: { request, names } }) =>
      Effect.gen(function* () {
        for (const [name, given] of Object.entries({
          "--extra-packages": options.extra,
          "--paths": options.paths,
          "--no-local": options.noLocal
        }))
          yield* atMostOne({ "--inplace": options.inplace, [name]: given })
        const site = yield* loadSite
        if (options.list)
          yield* warnOfIdle(site.settings, "with --list", {
            "--dry-run": options.dryRun,
            "--stop-on-fail": options.stopOnFail,
            "--extra-packages": options.extra,
            "a test's name": names
          })
        const how = { ...options, ...whereOf(options) }
        if (!options.list) return yield* testPackage(site, request, names, how)
        yield* printLines((yield* findTests(site, request, how)).all.map(({ name }) => name))
      })
  })
