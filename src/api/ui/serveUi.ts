// `reeve ui`, from its start to the signal that ends it. Only the bundle of that command holds this.
import { randomBytes } from "node:crypto"
import * as Effect from "effect/Effect"
import { LOOPBACK, listenOnLoopback } from "../../layers/live/loopbackServer.ts"
import { printLines } from "../../services/Output.ts"
import { loadContext } from "../../workflows/resolving/context/savedContext.ts"
import { withSomeMemory } from "../../workflows/resolving/memory/Memory.ts"
import { rememberingCredentials } from "../../workflows/resolving/remote/connection.ts"
import { say } from "../../workflows/site/messages.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import { withSettings } from "../../workflows/site/settings/unread.ts"
import { lastingFile } from "./lastingFile.ts"
import { openInBrowser } from "./openInBrowser.ts"
import { readPage, routes } from "./routes.ts"

export interface UiOptions {
  /** With 0, the system chooses one. */
  readonly port: number
  readonly opens: boolean
  readonly contexts: ReadonlyArray<string>
}

export const serveUi = (options: UiOptions) =>
  Effect.gen(function* () {
    const site = withSettings(yield* loadSite, { context_tracking_host: "" })
    const contexts = yield* Effect.forEach(options.contexts, lastingFile)
    for (const file of contexts) yield* loadContext(site, file)
    const page = yield* readPage
    const { port, serve } = yield* listenOnLoopback(options.port)
    const token = randomBytes(24).toString("hex")
    yield* serve(routes({ port, token }, page, contexts))
    const address = `http://${LOOPBACK}:${port}/?token=${token}`
    yield* printLines([address])
    if (options.opens) yield* openInBrowser(site, address)
    yield* say("Press Ctrl-C to stop.")
    return yield* Effect.onInterrupt(Effect.never, () => say("\nreeve ui has stopped."))
  }).pipe(Effect.scoped, withSomeMemory, rememberingCredentials)
