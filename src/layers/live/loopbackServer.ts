import { createServer } from "node:http"
import type { TcpAddress } from "@effect/platform/HttpServer"
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import * as Effect from "effect/Effect"
import { Refusal } from "../../domain/errors/errors.ts"

export const LOOPBACK = "127.0.0.1"

/** An address holds a whole request, which may name hundreds of packages. */
const LARGEST_HEADER_BYTES = 256 * 1024

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: "it is in use",
  EACCES: "you are not allowed to use it"
}

const cannotListen = (port: number, { code = "", message }: NodeJS.ErrnoException) =>
  new Refusal({
    code: "server-failed",
    problem: `cannot listen on port ${port}: ${REASONS[code] ?? message}`,
    hint: "give another --port, or leave it out to have a free one chosen"
  })

/** An HTTP server that lasts as long as the scope. */
export const listenOnLoopback = (port: number) =>
  Effect.gen(function* () {
    const node = createServer({ maxHeaderSize: LARGEST_HEADER_BYTES })
    const server = yield* Effect.mapError(
      NodeHttpServer.make(() => node, { host: LOOPBACK, port }),
      ({ cause }) => cannotListen(port, cause as NodeJS.ErrnoException)
    )
    // A browser keeps connections open, and closing the server would wait for them.
    yield* Effect.addFinalizer(() => Effect.sync(() => node.closeAllConnections()))
    return { port: (server.address as TcpAddress).port, serve: server.serve.bind(server) }
  })
