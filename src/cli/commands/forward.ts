import * as Effect from "effect/Effect"
import { splitWrapperOptions, wrapperHelp } from "../../domain/suite/wrapperOptions.ts"
import { printLines } from "../../services/Output.ts"
import { compareContexts, resolveAgain } from "../../workflows/inspecting/contexts/compare.ts"
import { describeToolVersions, describeWrapper } from "../../workflows/inspecting/contexts/wrapper.ts"
import { openWrapper, runWrapper, wrapperContext } from "../../workflows/launching/suite/wrapper.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import { UsageError } from "../syntax/usage.ts"

export const forwardCommand = (): ReeveCommand =>
  command("_forward", {
    summary: "Run a suite's wrapper",
    examples: [["reeve _forward show-tools/bin/maya -batch", "Run the tool of a wrapper"]],
    usage: "FILE [ARGUMENT...]",
    args: { path: argument.required },
    passesOn: "program",
    onlyReads: true,
    run: ({ args: { path }, passedOn }) =>
      Effect.gen(function* () {
        const site = yield* loadSite
        const wrapper = yield* openWrapper(site, path)
        const char = wrapper.prefixChar
        const { given, rest } = splitWrapperOptions(passedOn, char)
        if (given.has("help")) return yield* printLines(wrapperHelp(wrapper.tool, char))
        if (given.get("command")?.length === 0)
          return yield* new UsageError({ problem: `${char}${char}command needs a program` })
        const context = yield* wrapperContext(site, wrapper, given)
        if (given.has("peek"))
          return yield* printLines(
            yield* compareContexts(site, context, yield* resolveAgain(site, context), ["current", "updated"])
          )
        if (given.has("about")) return yield* printLines(yield* describeWrapper(site, wrapper, context))
        if (given.has("versions")) return yield* printLines(yield* describeToolVersions(site, wrapper, context))
        yield* runWrapper(site, wrapper, context, given, rest)
      })
  })
