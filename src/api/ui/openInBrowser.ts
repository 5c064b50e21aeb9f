import * as Effect from "effect/Effect"
import { Process } from "../../services/Process.ts"
import { browserOf, withArguments } from "../../workflows/site/machine/tools.ts"
import { say } from "../../workflows/site/messages.ts"
import type { Site } from "../../workflows/site/site.ts"
import { findProgram } from "../../workflows/support/programs/programs.ts"

const byHand = (reason: string) => say(`${reason}, so open the address yourself.`)

/** The browser is left to run by itself, so that Ctrl-C does not close the user's other tabs. */
export const openInBrowser = (site: Site, address: string) =>
  Effect.gen(function* () {
    const browser = yield* browserOf(site)
    if (!browser) return yield* byHand("No display or browser was found")
    // Only the shell can tell what a first word with quotes or variables means.
    const program = /^[\w./+-]+(?=\s|$)/.exec(browser)?.[0]
    if (program && !(yield* findProgram(program))) return yield* byHand(`The browser ${program} was not found`)
    yield* (yield* Process).detach(withArguments(browser, address), site.environment)
  }).pipe(Effect.catchAll(({ message }) => byHand(message)))
