// What a context's commands, or a client's own operations, do to an environment. The client starts any process.
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { STARTED_FILE } from "../../domain/context/folders.ts"
import { type Failure, InvalidFile } from "../../domain/errors/errors.ts"
import { Interpreter } from "../../domain/rex/interpreter.ts"
import { type Operation, operationSchema, setLiteral } from "../../domain/rex/operation.ts"
import { describeMismatch } from "../../domain/schema/mismatch.ts"
import { decode, maybe, Schema } from "../../domain/schema/schema.ts"
import { dialectOf, writeScript } from "../../domain/shell/script.ts"
import { SHELL_NAMES } from "../../domain/shell/shell.ts"
import { withChanges } from "../../domain/text/expand.ts"
import { joinPath } from "../../domain/text/path.ts"
import { Fs } from "../../services/Fs.ts"
import { Host } from "../../services/Host.ts"
import { inTerminalWindow, relayed } from "../../workflows/launching/launch/apart.ts"
import { lastingPath, taskOf } from "../../workflows/launching/launch/enter.ts"
import { findPathEnding, findShell } from "../../workflows/launching/launch/findShell.ts"
import { interpretContext } from "../../workflows/launching/launch/interpret.ts"
import { prepareLaunch } from "../../workflows/launching/launch/launch.ts"
import { throughPackageCache } from "../../workflows/launching/packageCache/useCache.ts"
import { makeContextFolder } from "../../workflows/site/machine/contextFolders.ts"
import type { Site } from "../../workflows/site/site.ts"
import { contextOf, contextWireSchema } from "./contextWire.ts"
import { type Call, operation, Raised, raising } from "./operation.ts"

const parentSchema = () => maybe(Schema.Record({ key: Schema.String, value: Schema.String }))
const operationsSchema = () => Schema.Array(operationSchema())

const viewFields = () => ({
  parent: parentSchema(),
  view: Schema.Literal("variables", "actions", "code"),
  shell: maybe(Schema.String),
  style: Schema.optional(Schema.Literal("file", "eval"))
})

const viewSchema = () => Schema.Struct(viewFields())
type View = ReturnType<typeof viewSchema>["Type"]

const inheriting = (site: Site, parent: View["parent"]): Site =>
  parent ? { ...site, environment: parent, environChanges: {} } : site

const blamingCommands = Effect.mapError((failure: Failure) =>
  failure instanceof InvalidFile ? new Raised({ exception: "PackageCommandError", failure }) : failure
)

const shellOf = (site: Site, name: View["shell"]) => {
  const isUnknown = name && !SHELL_NAMES.some((each) => each === name)
  return raising(isUnknown ? "RezPluginError" : "RezSystemError")(findShell(site, name ?? undefined))
}

/** Each as its name and arguments. A change to a variable has what was set or added, and not the whole list. */
const describeActions = (interpreter: Interpreter) => {
  const changes = new Map(interpreter.changes.map((change) => [change.at, change]))
  return interpreter.actions.map((action, at) => {
    const change = changes.get(at)
    if (action.op === "unset") return ["unsetenv", action.name]
    if (change) return [`${change.how}env`, change.name, change.value]
    if ("line" in action) return [action.op, action.line]
    return [action.op, ...("name" in action ? [action.name] : []), interpreter.expand(action.value)]
  })
}

const show = (site: Site, interpreter: Interpreter, { view, shell, style }: View) =>
  Effect.gen(function* () {
    if (view === "variables") return { variables: interpreter.differences() }
    if (view === "actions") return { variables: interpreter.differences(), actions: describeActions(interpreter) }
    // Code can be written for a shell that is not installed.
    const name = SHELL_NAMES.find((each) => each === shell) ?? (yield* shellOf(site, shell)).name
    return { code: writeScript(name, interpreter.actions, style) }
  })

/** The client's callbacks `before` and `after` get the variables that are set so far, and give operations. */
const hooksOf = (callBack: Call["callBack"], names: ReadonlyArray<string>) => {
  const ask = (name: string, variables: object) =>
    callBack(name, variables).pipe(
      Effect.mapError(({ message }) => message),
      Effect.flatMap((given) => Either.mapLeft(decode(operationsSchema(), given), describeMismatch)),
      Effect.mapError((problem) => new InvalidFile({ file: name, problem, hint: "give a list of operations" }))
    )
  const afterPackages = (interpreter: Interpreter) =>
    Effect.andThen(ask("after", interpreter.differences()), (operations) => {
      for (const each of operations) interpreter.apply(each)
    })
  return {
    ...(names.includes("before") && { beforePackages: (variables: object) => ask("before", variables) }),
    ...(names.includes("after") && { afterPackages })
  }
}

const launchSchema = () =>
  Schema.Struct({
    context: contextWireSchema(),
    parent: parentSchema(),
    shell: Schema.optional(Schema.String),
    program: Schema.optional(Schema.Array(Schema.String)),
    command: Schema.optional(Schema.String),
    rcfile: Schema.optional(Schema.String),
    contextFile: Schema.optional(Schema.String),
    callbacks: Schema.Array(Schema.String),
    stdin: Schema.Boolean,
    norc: Schema.Boolean,
    quiet: Schema.Boolean,
    detached: Schema.Boolean,
    onTerminal: Schema.Boolean
  })

export const ENVIRONMENT_OPERATIONS = {
  "context.interpret": operation(
    () => Schema.Struct({ context: contextWireSchema(), ...viewFields() }),
    ({ context: wire, ...view }, { site }) =>
      Effect.gen(function* () {
        const context = yield* throughPackageCache(site, yield* contextOf(site, wire))
        const file = view.view === "code" && wire.file ? yield* lastingPath(wire.file) : undefined
        const first: Array<Operation> = file ? [setLiteral("REZ_RXT_FILE", file)] : []
        const shell = yield* shellOf(site, undefined)
        const { interpreter } = yield* interpretContext(inheriting(site, view.parent), context, shell, first)
        return yield* show(site, interpreter, view)
      }).pipe(blamingCommands)
  ),
  /** Writes a launch's files. The client runs `argv` with `environ`, and writes the process's id into `pidFile`. */
  "context.prepareLaunch": operation(launchSchema, ({ context: wire, parent, ...options }, { site, callBack }) =>
    Effect.gen(function* () {
      const fs = yield* Fs
      const context = yield* throughPackageCache(site, yield* contextOf(site, wire))
      const seen = inheriting(site, parent)
      yield* shellOf(site, options.shell)
      const launch = {
        ...options,
        task: yield* taskOf(site, context, { ...options, detached: options.detached || options.onTerminal }),
        savedAs: wire.file ? yield* lastingPath(wire.file) : undefined,
        link: site.settings.link_environments,
        ...hooksOf(callBack, options.callbacks)
      }
      const terminal = options.detached ? yield* inTerminalWindow(site, []) : []
      const folder = yield* makeContextFolder(site)
      const { argv, environ, needsRelay } = yield* Effect.onError(
        prepareLaunch(folder, seen, context, launch, true),
        () => Effect.ignore(fs.remove(folder))
      )
      return {
        terminal,
        argv: needsRelay && !options.detached ? yield* relayed("same-group", argv) : argv,
        environ: withChanges(seen.environment, environ),
        pidFile: joinPath(folder, STARTED_FILE)
      }
    }).pipe(blamingCommands)
  ),
  /** `expand` is text to expand after the operations. */
  "rex.interpret": operation(
    () =>
      Schema.Struct({
        operations: operationsSchema(),
        parentVariables: maybe(Schema.Union(Schema.Literal(true), Schema.Array(Schema.String))),
        expand: maybe(Schema.String),
        ...viewFields()
      }),
    ({ operations, parentVariables: kept, expand, ...view }, { site }) =>
      Effect.gen(function* () {
        const { env_var_separators, parent_variables, all_parent_variables } = site.settings
        const interpreter = new Interpreter({
          parent: view.parent ?? site.environment,
          settings: {
            env_var_separators,
            parent_variables: kept === true ? [] : (kept ?? parent_variables),
            all_parent_variables: kept ? kept === true : all_parent_variables
          },
          homeOf: (yield* Host).homeOf,
          repositories: []
        })
        for (const each of operations) interpreter.apply(each)
        return { ...(yield* show(site, interpreter, view)), expanded: interpreter.expand([[false, expand ?? ""]]) }
      })
  ),
  "shell.names": operation(
    () => Schema.Struct({}),
    (_, { site: { settings, system } }) =>
      Effect.succeed({
        extensions: Object.fromEntries(SHELL_NAMES.map((name) => [name, dialectOf(name).extension])),
        default: settings.default_shell || system.shell
      })
  ),
  "shell.find": operation(
    () => Schema.Struct({ name: maybe(Schema.String) }),
    ({ name }, { site }) =>
      Effect.gen(function* () {
        const shell = yield* shellOf(site, name)
        return { ...shell, systemPaths: (yield* findPathEnding(site, shell)).system }
      })
  )
}
