// Runs requests in a site's own rez and in reeve, and compares what they give. docs/guides/moving.md has the rules.
import * as Effect from "effect/Effect"
import { type Comparison, differencesOf, type ToolResult } from "../../../domain/check/comparison.ts"
import { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import { parsePattern } from "../../../domain/query/pattern.ts"
import { parseRequestsFile } from "../../../domain/query/requestsFile.ts"
import { makeRequirement } from "../../../domain/requirement/requirement.ts"
import { joinPath, parentFolder } from "../../../domain/text/path.ts"
import { compareText } from "../../../domain/text/words.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { resolveInputs } from "../../resolving/resolve/inputs.ts"
import { temporaryFolder } from "../../site/machine/contextFolders.ts"
import type { Site } from "../../site/site.ts"
import { fromWorkingFolder, inputPath, readText } from "../../support/files/files.ts"
import { findProgram } from "../../support/programs/programs.ts"
import { withSurveyLine } from "../../support/terminal/surveyLine.ts"
import { openRepositories } from "../packages/packages.ts"
import { askTool, runTool, type Tool } from "./askTool.ts"
import type { CheckOptions } from "./check.ts"
import { nothingMatches } from "./subjects.ts"

export interface AgainstOptions extends Omit<CheckOptions, "all"> {
  /** The path of a rez program, or of its folder. */
  readonly rez: string
  /** A file with a request on each line, or the requests themselves. By default each family that `pattern` matches. */
  readonly requests?: string | ReadonlyArray<ReadonlyArray<string>> | undefined
}

export const SECONDS_FOR_A_RUN = 120
// Each holds a rez, and all of them read the site's file server.
const MOST_AT_ONCE = 4
const REZ_HINT = "give the path of the site's own rez, such as /opt/rez/bin/rez/rez"

const findRez = (site: Site, written: string, timeLimit: number) =>
  Effect.gen(function* () {
    const path = yield* fromWorkingFolder(written)
    const places = [path, ...["rez", "bin/rez/rez", "bin/rez"].map((below) => joinPath(path, below))]
    const candidates = written.includes("/") ? places : [...places, written]
    const program = (yield* Effect.forEach(candidates, (each) => findProgram(each))).find(Boolean)
    if (!program)
      return yield* new Refusal({
        code: "program-not-found",
        problem: `${written} is neither a program nor a folder that holds rez`,
        hint: REZ_HINT
      })
    const folders = [program, yield* (yield* Fs).realPath(program)].map(parentFolder)
    const tool: Tool = { program, folders, timeLimit }
    // Asking the program sees through links and wrappers too.
    const ran = yield* runTool(site, { ...tool, timeLimit: Math.max(timeLimit, SECONDS_FOR_A_RUN) }, ["--version"])
    const said = ran ? `${ran.stdout}\n${ran.stderr}`.trim() : ""
    if (/^reeve /m.test(said))
      return yield* new Refusal({
        code: "invalid-value",
        problem: `${program} is reeve or one of its shims, so a comparison would show nothing`,
        hint: REZ_HINT
      })
    const version = ran?.status === 0 ? /^rez (\d\S*)/im.exec(said)?.[1] : undefined
    if (version) return { tool, version }
    return yield* new Refusal({
      code: "program-failed",
      problem: `${program} --version does not name a version of rez${said && `: ${said.split("\n").at(-1)}`}`,
      hint: REZ_HINT
    })
  })

const requestsOf = (site: Site, options: AgainstOptions) =>
  Effect.gen(function* () {
    const { requests, pattern } = options
    if (typeof requests === "object") return requests
    if (requests !== undefined) {
      const file = yield* inputPath(requests)
      const listed = yield* parseRequestsFile(file, yield* readText(file))
      if (listed.length > 0) return listed.map(({ words }) => words)
      return yield* new InvalidFile({ file, problem: "it holds no request", hint: "write one on each line" })
    }
    const { names, range } = yield* parsePattern(pattern || "*")
    const repositories = yield* openRepositories(site, options)
    const families = yield* repositories.realFamilies(repositories.familyNames().filter((name) => names.test(name)))
    if (families.length === 0) return yield* nothingMatches(repositories, pattern)
    return families.sort(compareText).map((name) => [makeRequirement(name, "needs", range).text])
  })

const sharedArguments = ({ paths, noLocal, noFilters, time, exclude = [], include = [] }: AgainstOptions) => [
  ...(paths ? [`--paths=${paths.join(":")}`] : []),
  ...(noLocal ? ["--no-local"] : []),
  ...(noFilters ? ["--no-filters"] : []),
  ...(time === undefined ? [] : [`--time=${time}`]),
  ...(exclude.length > 0 ? ["--exclude", ...exclude] : []),
  ...(include.length > 0 ? ["--include", ...include] : [])
]

const summaryOf = ({ status, seconds, message }: ToolResult) => ({ status, seconds, message })

export const compareWithRez = (site: Site, options: AgainstOptions) =>
  withSurveyLine(site.settings, ({ show }) =>
    Effect.gen(function* () {
      const { installation, processors } = yield* Host
      const { timeLimit = SECONDS_FOR_A_RUN } = options
      const requests = yield* requestsOf(site, options)
      // A mistake would fail in both tools, and pass for agreement.
      yield* resolveInputs(site, { ...options, request: requests.flat() })
      const { tool: theirs, version } = yield* findRez(site, options.rez, timeLimit)
      const ours = {
        program: joinPath(installation, "bin/reeve"),
        folders: [joinPath(installation, "dist/tools")],
        timeLimit
      }
      const folder = yield* temporaryFolder(site)
      const fs = yield* Fs
      let done = 0
      const compare = (request: ReadonlyArray<string>, i: number) =>
        Effect.gen(function* () {
          yield* show("comparing requests", done, requests.length)
          const ask = (tool: Tool, name: string) => {
            const file = joinPath(folder, `${name}-${i}.rxt`)
            const asking = askTool(site, tool, [...request, ...sharedArguments(options)], file)
            return Effect.ensuring(asking, Effect.ignore(fs.remove(file)))
          }
          const rez = yield* ask(theirs, "rez")
          const reeve = yield* ask(ours, "reeve")
          yield* show("comparing requests", ++done, requests.length)
          return { request, rez: summaryOf(rez), reeve: summaryOf(reeve), differences: differencesOf(rez, reeve) }
        })
      const compared = yield* Effect.forEach(requests, compare, { concurrency: Math.min(processors(), MOST_AT_ONCE) })
      const total = (tool: "rez" | "reeve") => compared.reduce((sum, each) => sum + each[tool].seconds, 0)
      return {
        format: 1,
        rez: { program: theirs.program, version },
        requests: compared,
        different: compared.filter(({ differences }) => differences.length > 0).length,
        seconds: { rez: total("rez"), reeve: total("reeve") }
      } satisfies Comparison
    }).pipe(Effect.scoped)
  )
