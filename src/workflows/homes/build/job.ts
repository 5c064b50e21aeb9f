// One attempt at a build: where it happens, and how its programs run and are logged.

import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type { InvalidFile, Refusal } from "../../../domain/errors/errors.ts"
import type { Flag, Written } from "../../../domain/manifest/flags.ts"
import type { LocatedSource } from "../../../domain/manifest/sourceList.ts"
import type { Expansion } from "../../../domain/manifest/variables.ts"
import { quoteLiteral } from "../../../domain/shell/quote.ts"
import { withoutSecrets } from "../../../domain/text/credentials.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import { Fs, type FsError } from "../../../services/Fs.ts"
import type { GitError } from "../../../services/Git.ts"
import { Process, type ProcessError } from "../../../services/Process.ts"
import { say } from "../../site/messages.ts"
import { readTextIfAny } from "../../support/files/files.ts"
import type { Material } from "../fetch/material.ts"
import type { Home, HomeServices } from "../home/home.ts"
import { withModesOf } from "../home/sharing.ts"

const TAIL_LINES = 20
const FIRST_REPORT_SECONDS = 5
const LONGEST_SILENCE_SECONDS = 60

/** Where programs run for a package. */
export interface Workshop {
  readonly home: Home
  readonly folder: string
  readonly log: string
  readonly environment: Environment
}

export interface Job extends Workshop {
  readonly source: LocatedSource
  readonly material: Material
  /** Where the package will be, and so what is built into it. */
  readonly prefix: string
  readonly expansion: Expansion
}

export type BuildError = BuildFailed | FsError | GitError | InvalidFile | ProcessError | Refusal

/** The step that follows a build. */
export interface Installer {
  /** A `direct` one can write only to the job's prefix. Any other is given a folder whose contents are moved there. */
  readonly isDirect: boolean
  readonly run: (into: string) => Effect.Effect<void, BuildError, HomeServices>
  readonly uses?: ReadonlyArray<Flag>
}

export interface Built {
  /** The flags that had a say. */
  readonly uses: ReadonlyArray<Flag>
  /** With none, the build's folder is copied. */
  readonly installer?: Installer | undefined
  readonly subdir?: string | undefined
  readonly installPrefix?: string | undefined
  /** What to copy, if no subdir is named. */
  readonly top?: string | undefined
  readonly dependencies?: ReadonlyArray<Written> | undefined
  readonly python?: string | undefined
}

export class BuildFailed extends Data.TaggedError("BuildFailed")<{
  readonly problem: string
  readonly log: string
  readonly tail: ReadonlyArray<string>
  /** For a program that did not start, which is no fault of the build. */
  readonly remedy?: string | undefined
}> {
  readonly code = "build-failed"
  override get message(): string {
    return withoutSecrets(
      [this.problem, ...this.tail.map((line) => `  | ${line}`), `  the whole log is ${this.log}`].join("\n")
    )
  }
  get hint(): string {
    return this.remedy ?? "mend the build and run the command again"
  }
}

export interface Step {
  /** For messages. By default the program's name. */
  readonly label?: string
  readonly folder?: string
  readonly variables?: Environment
}

/** Runs until it is interrupted, and speaks less often as time goes by. */
const reportWaiting = (step: string, log: string) =>
  Effect.gen(function* () {
    for (let seconds = 0; ; ) {
      const pause = Math.min(seconds || FIRST_REPORT_SECONDS, LONGEST_SILENCE_SECONDS)
      yield* Effect.sleep(pause * 1000)
      seconds += pause
      yield* say(`  ${step} has run for ${seconds} s; its log is ${log}`)
    }
  })

export const runStep = (shop: Workshop, argv: ReadonlyArray<string>, step: Step = {}) =>
  Effect.gen(function* () {
    const fs = yield* Fs
    const { log, home } = shop
    const { label, folder = shop.folder, variables } = step
    yield* withModesOf(home.root)(
      fs.appendText(log, withoutSecrets(`$ ${label ?? argv.map(quoteLiteral).join(" ")}\n`))
    )
    const options = { folder, environment: { ...shop.environment, ...variables }, output: { log, echo: home.verbose } }
    const shown = label ?? argv.slice(0, 2).join(" ")
    const reporting = yield* Effect.fork(home.verbose ? Effect.void : Effect.interruptible(reportWaiting(shown, log)))
    const failure = yield* Effect.match((yield* Process).run(argv, options), {
      onFailure: ({ message, hint }) => ({ problem: message, remedy: hint }),
      onSuccess: ({ status }) =>
        status === 0 ? undefined : { problem: `${label ?? argv[0]} ended with status ${status}` }
    }).pipe(Effect.ensuring(Fiber.interrupt(reporting)))
    const text = (yield* readTextIfAny(log)) ?? ""
    // A build may print its own variables and arguments.
    if (withoutSecrets(text) !== text) yield* fs.writeText(log, withoutSecrets(text))
    if (failure)
      return yield* new BuildFailed({
        ...failure,
        log,
        tail: text
          .trimEnd()
          .split("\n")
          .slice(-TAIL_LINES)
          .map((line) => line.slice(0, 400))
      })
  })
