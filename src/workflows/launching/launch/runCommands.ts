import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import type { InvalidFile } from "../../../domain/errors/errors.ts"
import { lineOf } from "../../../domain/package/definition.ts"
import { packageName, type Variant } from "../../../domain/package/package.ts"
import type { Attributes, Value } from "../../../domain/python/value.ts"
import { checkConflicts } from "../../../domain/rex/conflicts.ts"
import type { Interpreter } from "../../../domain/rex/interpreter.ts"
import { describeOperation } from "../../../domain/rex/operation.ts"
import { type Step, stepsOf } from "../../../domain/rex/phases.ts"
import {
  describeVariant,
  type EnvironChanges,
  type Progress,
  replies,
  type Script
} from "../../../domain/worker/protocol.ts"
import { Repositories } from "../../resolving/repository/Repositories.ts"
import { debug, warn, warnsOf } from "../../site/messages.ts"
import { callPython, faultIn, type Occasion } from "../../site/python/callPython.ts"
import { describeContext } from "../../site/python/describeContext.ts"
import type { Services, Site } from "../../site/site.ts"

const placeOf = ({ variant, phase }: Step) => ({
  ...variant.package.definition,
  line: lineOf(variant.package.definition, phase)
})

/**
 * Applies every package's commands to `interpreter`, in order. The worker gets all its scripts at once and runs ahead;
 * the steps between them are applied whenever it reads the environment, and at the end.
 */
export const runCommands = (
  site: Site,
  context: Context,
  interpreter: Interpreter
): Effect.Effect<EnvironChanges, InvalidFile, Services> =>
  Effect.gen(function* () {
    const { settings, system } = site
    const steps = yield* stepsOf(context.variants, settings, system.user)
    for (const { variant, phase, operations } of steps.filter((step) => step.converted)) {
      if (warnsOf(settings, "warn_old_commands"))
        yield* warn(settings, `${variant.package.definition.file} has ${phase} in the form of rez 1`)
      yield* debug(settings, "debug_old_commands", operations.map(describeOperation).join("\n"))
    }
    let begun = 0
    const beginUpTo = (last: number) => {
      for (; begun <= last; begun++) {
        const { variant, operations } = steps[begun] as Step
        interpreter.author = variant
        for (const operation of operations) interpreter.apply(operation)
      }
    }
    const environmentAt = (progress: Progress) => {
      for (const [step, operation] of progress.operations) {
        beginUpTo(step)
        interpreter.apply(operation)
      }
      beginUpTo(progress.step)
      return interpreter
    }
    const scripts = steps.flatMap(({ needsPython, variant: { package: pkg }, phase }, step) =>
      needsPython ? [{ step, name: pkg.name, phase, code: pkg.attributes[phase] as Value }] : []
    )
    let environ = site.environChanges
    // What a definition put in os.environ as it loaded comes back with the worker's reply.
    const changer = context.variants.find(
      ({ package: { definition } }) => definition.nature === "computed" && definition.text.includes("environ")
    )
    const first = scripts[0] ? placeOf(steps[scripts[0].step] as Step) : changer?.package.definition
    if (first) {
      const versionsOf = (family: string, paths: ReadonlyArray<string>) =>
        Effect.flatMap(Repositories.open(site, context.paths), (repositories) => repositories.versionsOf(family, paths))
      const request = { op: "commands", context: describeContext(site, context), scripts } as const
      const reply = yield* callPython(
        { system, settings, versionsOf, environmentAt },
        request,
        replies().commands,
        first
      )
      if (reply.fault) {
        const step = steps[reply.step] as Step
        const problem = `in the ${step.phase} of ${packageName(step.variant.package)}: ${reply.fault.problem}`
        const { file, line } = placeOf(step)
        return yield* faultIn(file, { ...reply.fault, problem }, line)
      }
      if (scripts[0]) environmentAt(reply)
      environ = reply.environ
    }
    beginUpTo(steps.length - 1)
    interpreter.author = undefined
    yield* checkConflicts(interpreter.changes, settings)
    return environ
  })

type Described = Parameters<typeof describeContext>[1]

const runScript = (
  site: Site,
  context: Described,
  interpreter: Interpreter,
  script: Script,
  source: Occasion
): Effect.Effect<void, InvalidFile, Services> =>
  Effect.gen(function* () {
    const environmentAt = ({ operations }: Progress) => {
      for (const [, operation] of operations) interpreter.apply(operation)
      return interpreter
    }
    const request = { op: "commands", context: describeContext(site, context), scripts: [script] } as const
    const reply = yield* callPython({ ...site, environmentAt }, request, replies().commands, source)
    if (reply.fault) return yield* faultIn(source.file, reply.fault)
    environmentAt(reply)
  })

/** Applies commands that belong to no package, such as a bundle's. */
export const runLooseCommands = (site: Site, context: Described, interpreter: Interpreter, source: Occasion) =>
  runScript(site, context, interpreter, { step: 0, name: "", phase: "", code: source.text }, source)

/** Applies a phase that only a build or a test runs, if the package has it. `objects` are more names for it to see. */
export const runOwnPhase = (
  site: Site,
  context: Described,
  interpreter: Interpreter,
  variant: Variant,
  phase: string,
  objects: Attributes
) => {
  const { name, attributes, definition } = variant.package
  const code = attributes[phase]
  const own = { variant: describeVariant(variant, site.localRepository), objects }
  return code
    ? runScript(
        site,
        context,
        interpreter,
        { step: 0, name, phase, code, own },
        { ...definition, line: lineOf(definition, phase) }
      )
    : Effect.void
}
