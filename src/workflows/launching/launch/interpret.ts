import * as Effect from "effect/Effect"
import type { Context } from "../../../domain/context/context.ts"
import { closingOperations, openingOperations } from "../../../domain/rex/contextVariables.ts"
import { Interpreter } from "../../../domain/rex/interpreter.ts"
import type { Operation } from "../../../domain/rex/operation.ts"
import type { Shell } from "../../../domain/shell/shell.ts"
import { joinPath } from "../../../domain/text/path.ts"
import { Host } from "../../../services/Host.ts"
import { fetchPayloads } from "../../resolving/payloads/fetchPayloads.ts"
import { requireSolved } from "../../resolving/resolve/resolve.ts"
import type { Site } from "../../site/site.ts"
import { isReachable, readText } from "../../support/files/files.ts"
import { findPathEnding } from "./findShell.ts"
import { runCommands, runLooseCommands } from "./runCommands.ts"

/** Works out all that a context does to the environment of `site`, after the operations that come `first`. */
export const interpretContext = (site: Site, context: Context, shell: Shell, first: ReadonlyArray<Operation> = []) =>
  requireSolved({ context }).pipe(
    Effect.andThen(() => fetchPayloads(site, context.variants)),
    Effect.andThen(interpretUnfetched(site, context, shell, first))
  )

/** The same for a solved context, without downloading the files of its remote packages. */
export const interpretUnfetched = (site: Site, context: Context, shell: Shell, first: ReadonlyArray<Operation> = []) =>
  Effect.gen(function* () {
    const { settings } = site
    const repositories = context.variants.flatMap(({ package: pkg, root, originalRoot }) =>
      root && originalRoot ? [pkg.location, root] : pkg.location
    )
    const interpreter = new Interpreter({
      parent: site.environment,
      settings,
      homeOf: (yield* Host).homeOf,
      repositories: [...new Set(repositories)]
    })
    for (const operation of [...first, ...openingOperations(context, settings, site.localRepository, site.environment)])
      interpreter.apply(operation)
    const environ = yield* runCommands(site, context, interpreter)
    const file = context.bundle && joinPath(context.bundle, "post_commands.py")
    if (file && (yield* isReachable(file)))
      yield* runLooseCommands(site, context, interpreter, { file, text: yield* readText(file) })
    for (const operation of closingOperations(context, settings, yield* findPathEnding(site, shell)))
      interpreter.apply(operation)
    return { interpreter, environ }
  })
