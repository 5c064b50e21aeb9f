import type * as Effect from "effect/Effect"
import type { UiOptions } from "../../api/ui/serveUi.ts"
import { Refusal } from "../../domain/errors/errors.ts"
import type { Client } from "../../services/Client.ts"
import type { Services } from "../../workflows/site/site.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand, type Reportable } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"

const HIGHEST_PORT = 65535

type Serve = (options: UiOptions) => Effect.Effect<void, Reportable, Services | Client>

const withoutServer: Serve = () =>
  new Refusal({ code: "unsupported", problem: "the page cannot be served from here", hint: "run the program reeve ui" })

/** Only the command's own bundle has the server. The others know the command for its help and completion. */
export const uiCommand = (serve = withoutServer): ReeveCommand<Client> =>
  command("ui", {
    summary: "Browse packages and try resolves in your web browser",
    examples: [
      ["reeve ui", "Open the page in your browser"],
      ["reeve ui --no-open --port 8400 shot.rxt", "Only print the address of a page that shows a saved context"]
    ],
    usage: "[CONTEXT...]",
    args: { contexts: argument.any },
    options: {
      port: option.textOr("0", "--port N", "Listen on this port of 127.0.0.1; by default on any free one"),
      noOpen: option.flag("--no-open", "Only print the address, and open no browser")
    },
    run: ({ options: { port, noOpen }, args: { contexts } }) =>
      /^\d+$/.test(port) && Number(port) <= HIGHEST_PORT
        ? serve({ port: Number(port), opens: !noOpen, contexts })
        : new UsageError({ problem: `--port must be a whole number from 0 to ${HIGHEST_PORT}, not '${port}'` })
  })
