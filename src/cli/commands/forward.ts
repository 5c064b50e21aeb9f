// What a suite's wrapper runs.
import * as Effect from "effect/Effect"
import type { Context } from "../../domain/context/context.ts"
import { patchedRequest } from "../../domain/context/patch.ts"
import { readWrapperData } from "../../domain/suite/suite.ts"
import { parentFolder } from "../../domain/text/path.ts"
import { columns } from "../../domain/text/words.ts"
import { Fs } from "../../services/Fs.ts"
import { printLines } from "../../services/Output.ts"
import { compareContexts, resolveAgain } from "../../workflows/inspecting/contexts/compare.ts"
import { searchPackages } from "../../workflows/inspecting/packages/search.ts"
import { enterContext } from "../../workflows/launching/launch/enter.ts"
import { contextIn, contextPath } from "../../workflows/launching/suite/suite.ts"
import { toolsOf } from "../../workflows/launching/tools/tools.ts"
import { describeResolve } from "../../workflows/resolving/context/describe.ts"
import { requireSolved, resolve } from "../../workflows/resolving/resolve/resolve.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import type { Site } from "../../workflows/site/site.ts"
import { fromWorkingFolder } from "../../workflows/support/files/files.ts"
import { readYamlAt } from "../../workflows/support/files/yaml.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"
import { UsageError } from "../syntax/usage.ts"

/** Name, short name, whether it takes the words that follow, and help. */
const OPTIONS = [
  ["help", "h", false, "Show this help"],
  ["about", "a", false, "Say which suite, context and package the tool is from"],
  ["interactive", "i", false, "Start a shell in the tool's context"],
  ["patch", "p", true, "Resolve again, with these requests laid over the context's"],
  ["strict", "", false, "With a patch, hold the other packages at their versions"],
  ["no-local", "", false, "With a patch, leave out the local repository"],
  ["command", "", true, "Run this in the tool's context, in place of the tool"],
  ["stdin", "", false, "Run shell code from standard input there"],
  ["versions", "", false, "List the versions of the tool's package"],
  ["peek", "", false, "Show what would change if the context were resolved today"],
  ["verbose", "", false, "With a patch, show the search's choices"],
  ["quiet", "", false, "Print no welcome message"],
  ["no-rez-args", "", false, "Pass all that follows to the tool"]
] as const
type Given = Map<(typeof OPTIONS)[number][0], Array<string>>

/** Whatever is not one of the wrapper's options is the tool's. */
const split = (args: ReadonlyArray<string>, char: string): { readonly given: Given; readonly rest: Array<string> } => {
  const given: Given = new Map()
  const rest: Array<string> = []
  let taking = rest
  for (const word of args) {
    const spelt = word === `${char}${char}nl` ? `${char}${char}no-local` : word
    const own =
      char &&
      !given.has("no-rez-args") &&
      OPTIONS.find(([long, short]) => spelt === char + char + long || (short && spelt === char + short))
    if (!own) (word.startsWith("-") && taking === given.get("patch") ? rest : taking).push(word)
    else {
      given.set(own[0], [])
      taking = own[2] ? (given.get(own[0]) as Array<string>) : rest
    }
  }
  return { given, rest }
}

const helpFor = (tool: string, char: string): Array<string> => [
  `usage: ${tool} [OPTION...] [ARGUMENT...]`,
  "",
  ...columns(
    OPTIONS.map(([long, short, takes, help]) => [
      `  ${short && `${char}${short}, `}${char}${char}${long}${takes ? " WORD..." : ""}`,
      help
    ])
  )
]

const patched = (site: Site, context: Context, given: Given) =>
  Effect.gen(function* () {
    const request = yield* patchedRequest(context, given.get("patch") ?? [], { strict: given.has("strict") })
    const resolved = yield* resolve(
      site,
      { request, noLocal: given.has("no-local"), verbosity: given.has("verbose") ? 1 : 0 },
      true
    )
    yield* requireSolved(resolved)
    return { ...resolved.context, parentSuite: context.parentSuite }
  })

export const forwardCommand = (): ReeveCommand =>
  command("_forward", {
    summary: "Run a suite's wrapper",
    usage: "FILE [ARGUMENT...]",
    args: { path: argument.required },
    passesOn: "program",
    onlyReads: true,
    run: ({ args: { path }, passedOn }) =>
      Effect.gen(function* () {
        const site = yield* loadSite
        const file = yield* (yield* Fs).realPath(yield* fromWorkingFolder(path))
        const {
          context_name: name,
          tool_name: tool,
          prefix_char
        } = yield* readWrapperData(file, yield* readYamlAt(file))
        const folder = parentFolder(parentFolder(file))
        const char = prefix_char ?? site.settings.suite_alias_prefix_char
        const { given, rest } = split(passedOn, char)
        if (given.has("help")) return yield* printLines(helpFor(tool, char))
        if (given.get("command")?.length === 0)
          return yield* new UsageError({ problem: `${char}${char}command needs a program` })
        const saved = yield* contextIn(site, folder, name)
        const context = given.has("patch") ? yield* patched(site, saved, given) : saved
        if (given.has("peek"))
          return yield* printLines(
            yield* compareContexts(site, context, yield* resolveAgain(site, context), ["current", "updated"])
          )
        if (given.has("about") || given.has("versions")) {
          const from = (yield* toolsOf(site, context)).findLast((each) => each.tool === tool)?.package ?? ""
          const facts = [
            ["Tool:", tool],
            ["Path:", file],
            ["Suite:", folder],
            ["Context:", `${contextPath(folder, name)} (${name})`],
            ["Package:", from]
          ]
          if (given.has("about"))
            return yield* printLines([...columns(facts), "", yield* describeResolve(site, context)])
          const versions = from ? yield* searchPackages(site, { pattern: from.split("-")[0], type: "package" }) : []
          return yield* printLines(versions.reverse().map(({ text }) => `${text === from ? "*" : " "} ${text}`))
        }
        const program =
          given.has("interactive") || given.has("stdin") ? undefined : (given.get("command") ?? [tool, ...rest])
        const options = { program, exact: true, stdin: given.has("stdin"), quiet: given.has("quiet") }
        yield* enterContext(site, context, options)
      })
  })
