import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { seal, unseal } from "../../../domain/cache/envelope.ts"
import { decodeJson, Schema } from "../../../domain/schema/schema.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Fs } from "../../../services/Fs.ts"
import { Host } from "../../../services/Host.ts"
import { Process } from "../../../services/Process.ts"
import { readTextIfAny } from "../../support/files/files.ts"
import { replaceFile } from "../../support/files/replace.ts"

const MOST_FACTS = 32
const Facts = Schema.Array(Schema.Tuple(Schema.String, Schema.String))

const factsIn = (file: string) =>
  Effect.map(readTextIfAny(file), (text) => {
    const body = unseal("facts", text)
    return body ? Either.getOrElse(decodeJson(Facts, body), () => []) : []
  })

export interface Probe {
  readonly argv: readonly [program: string, ...Array<string>]
  readonly environment: Environment
  /** The files beside the program that its output depends on. */
  readonly reads?: ReadonlyArray<string>
}

/**
 * What a program prints about the machine, or undefined if it fails. Starting one costs a launch several milliseconds,
 * so the output is remembered until the program or a file that it reads changes.
 */
export const probe = ({
  argv,
  environment,
  reads = []
}: Probe): Effect.Effect<string | undefined, never, Fs | Host | Process> =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { cacheFolder, installation } = yield* Host
    const file = joinPath(cacheFolder, "facts-v2")
    const stats = yield* fs.statAll([argv[0], ...reads])
    const stamp = JSON.stringify([argv, stats.map((stat) => stat && [stat.size, stat.modified])])
    const facts = yield* factsIn(file)
    const isThis = ([key]: readonly [string, string]) => key === stamp
    // What the build learnt serves a home that is new, as a farm job's often is.
    const known = facts.find(isThis) ?? (yield* factsIn(joinPath(installation, "dist/facts-v2.cache"))).find(isThis)
    if (known) return known[1]
    const captured = yield* Effect.either((yield* Process).capture(argv, { environment }))
    if (Either.isLeft(captured) || captured.right.status !== 0) return undefined
    const updated = JSON.stringify([[stamp, captured.right.stdout], ...facts].slice(0, MOST_FACTS))
    yield* Effect.ignore(Effect.andThen(fs.makeFolder(cacheFolder), replaceFile(file, seal("facts", updated))))
    return captured.right.stdout
  })
