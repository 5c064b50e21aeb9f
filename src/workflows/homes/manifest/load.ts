// Follows a manifest's conditions and includes, to the requirements that apply on this machine.

import * as Effect from "effect/Effect"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { type Machine, platformNames, runAssignment, testCondition } from "../../../domain/manifest/expression.ts"
import { type Dialect, dialectOf } from "../../../domain/manifest/flags.ts"
import { type Line, type Manifest, parseManifest } from "../../../domain/manifest/manifest.ts"
import { InvalidSource, type Place } from "../../../domain/manifest/source.ts"
import type { LoadedManifest } from "../../../domain/manifest/sourceList.ts"
import type { Value } from "../../../domain/python/value.ts"
import { parentFolder } from "../../../domain/text/path.ts"
import { replies } from "../../../domain/worker/protocol.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { askPython, type Outcome } from "../../site/python/callPython.ts"
import type { Services } from "../../site/site.ts"
import { readText, userPath } from "../../support/files/files.ts"

const DEEPEST_INCLUDE = 64

/** Once Python has run a statement, it holds the names, as `scope`. */
interface Scope {
  readonly names: Record<string, Value>
  readonly scope?: number
}

interface Branch {
  readonly isActive: boolean
  /** Whether a later `elif` or `else` can no longer apply. */
  readonly isDecided: boolean
}

type Coded = Extract<Line, { argument: string }>

export const readManifest = (file: string, inherited?: Dialect) =>
  Effect.flatMap(readText(file), (text) => parseManifest(file, text, dialectOf(file) ?? inherited))

export const includedFile = ({ argument, place }: Coded): Effect.Effect<string, never, Host> =>
  userPath(argument, parentFolder(place.file))

const askOf = <A, I>(
  op: "condition" | "statement",
  reply: Outcome<A, I>,
  { argument, place }: Coded,
  { names, scope }: Scope
) => askPython({}, { op, source: { file: place.file, text: argument }, names, scope }, reply, { ...place, text: "" })

const holds = (line: Coded, scope: Scope, machine: Machine) => {
  const known = scope.scope === undefined ? testCondition(line.argument, scope.names, machine) : undefined
  return known === undefined ? askOf("condition", replies().condition, line, scope) : Effect.succeed(known)
}

const afterStatement = (line: Coded, scope: Scope, machine: Machine) => {
  const names = scope.scope === undefined ? runAssignment(line.argument, scope.names, machine) : undefined
  if (names) return Effect.succeed({ names: Object.assign(scope.names, names) })
  return Effect.map(askOf("statement", replies().statement, line, scope), (held) => ({ names: {}, scope: held }))
}

const openInclude = (line: Coded, includers: ReadonlyArray<string>, dialect: Dialect | undefined) =>
  Effect.gen(function* () {
    const refuse = (problem: string, place: Place = line.place) =>
      new InvalidSource({ place, problem, hint: "correct the include" })
    const file = yield* includedFile(line)
    const real = yield* (yield* Fs).realPath(file)
    if (includers.includes(real)) return yield* refuse(`${file} includes itself`)
    if (includers.length > DEEPEST_INCLUDE)
      return yield* refuse(`includes are nested more than ${DEEPEST_INCLUDE} deep`)
    const manifest = yield* Effect.mapError(readManifest(file, dialect), (error) =>
      error._tag === "FsError" ? refuse(error.message) : error
    )
    return { manifest, real }
  })

const follow = (
  manifest: Manifest,
  first: Scope,
  includers: ReadonlyArray<string>,
  machine: Machine,
  loaded: LoadedManifest
): Effect.Effect<void, FsError | InvalidFile | InvalidSource, Services> =>
  Effect.gen(function* () {
    const branches: Array<Branch> = []
    const variables: Record<string, string> = {}
    // What an included file sets does not come back.
    let scope = { ...first, names: { ...first.names } }
    for (const line of manifest.lines) {
      const isActive = branches.at(-1)?.isActive ?? true
      if (line._tag === "Endif") branches.pop()
      else if (line._tag === "If" || line._tag === "Elif" || line._tag === "Else") {
        const isDecided = line._tag === "If" ? !isActive : (branches.pop() as Branch).isDecided
        const applies = !isDecided && (line._tag === "Else" || (yield* holds(line, scope, machine)))
        if (!isDecided && line._tag !== "Else") loaded.conditions[line.argument] = applies
        branches.push({ isActive: applies, isDecided: isDecided || applies })
      } else if (!isActive) continue
      else if (line._tag === "Requirement")
        loaded.sources.push({ ...line.source, environ: { ...variables, ...line.source.environ } })
      else if (line._tag === "Request") loaded.requests.push(line.request)
      else if (line._tag === "Variable") variables[line.name] = line.value
      else if (line._tag === "Header") {
        if (includers.length === 1) loaded.headers.set(line.name, line.value)
      } else if (line._tag === "Set") scope = yield* afterStatement(line, scope, machine)
      else {
        const included = yield* openInclude(line, includers, manifest.dialect)
        yield* follow(included.manifest, scope, [...includers, included.real], machine, loaded)
      }
    }
  })

export const loadManifest = (file: string) =>
  Effect.gen(function* () {
    const { environment, platform, hostname } = yield* Host
    const machine = { environment, hostname, platform: platform === "osx" ? "darwin" : platform }
    const loaded: LoadedManifest = { sources: [], requests: [], headers: new Map(), conditions: {} }
    const real = yield* (yield* Fs).realPath(file)
    yield* follow(yield* readManifest(file), { names: platformNames(machine) }, [real], machine, loaded)
    return loaded
  })
