// `reeve serve`. Each request runs in a fiber of its own, with its caller's variables and folder and a fresh Python, and
// gets exactly one reply unless it is cancelled. When the client goes, what is still running is interrupted and undone.
import * as Cause from "effect/Cause"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"
import { ownValue } from "../../domain/collections/records.ts"
import { type Failure, Refusal } from "../../domain/errors/errors.ts"
import { memoryRepositories } from "../../domain/package/inMemory.ts"
import { REEVE_VERSION } from "../../domain/product/versions.ts"
import { describeMismatch } from "../../domain/schema/mismatch.ts"
import { decodeJson } from "../../domain/schema/schema.ts"
import { type Message, messageSchema, PROTOCOL_VERSION } from "../../domain/serve/protocol.ts"
import { VERSION_QUERIES } from "../../domain/worker/versionQueries.ts"
import { Client } from "../../services/Client.ts"
import { Host } from "../../services/Host.ts"
import { withSomeMemory } from "../../workflows/resolving/memory/Memory.ts"
import { rememberingCredentials } from "../../workflows/resolving/remote/connection.ts"
import { withOneLookAtRemotes } from "../../workflows/resolving/remote/openRemote.ts"
import { answerQuery } from "../../workflows/site/python/answerQuery.ts"
import { usingSettings } from "../../workflows/site/settings/unread.ts"
import { OPERATIONS } from "../operations/all.ts"
import { type Call, Raised, raising } from "../operations/operation.ts"
import { siteLoader } from "./callersSite.ts"

type Answer = NonNullable<Message["answer"]>

const send = (message: object) => Effect.flatMap(Client, (client) => client.send(JSON.stringify(message)))

const errorOf = (cause: Cause.Cause<Failure>) => {
  const thrown = Option.getOrUndefined(Cause.failureOption(cause))
  if (!thrown) return { code: "internal", message: String(Cause.squash(cause)), hint: "this is a fault in reeve" }
  const { code, message, hint } = thrown instanceof Raised ? thrown.failure : thrown
  return { code, message, hint: hint || null, exception: thrown instanceof Raised ? thrown.exception : undefined }
}

const perform = (
  { op = "", params = {}, caller }: Message,
  siteOf: ReturnType<typeof siteLoader>,
  callBack: Call["callBack"]
) =>
  Effect.gen(function* () {
    // Arithmetic on versions is asked for often, and needs no settings.
    if (op === "ask" && ownValue(VERSION_QUERIES, String(params.question)))
      return yield* answerQuery({}, { ask: String(params.question), args: [params.args].flat().map(String) })
    const run = ownValue(OPERATIONS, op)
    if (!run) return yield* new Refusal({ code: "name-not-found", problem: `there is no operation ${op}`, hint: "" })
    const host = yield* Host
    const calling = caller ?? { environ: host.environment, folder: host.workingFolder }
    const loaded = yield* siteOf(calling).pipe(raising("ConfigurationError"))
    const site = { ...loaded, memory: memoryRepositories(caller?.repositories ?? {}) }
    const machine = yield* (yield* Client).machineOf(site.environment, calling.folder)
    return yield* Effect.provide(usingSettings(run(params, { site, callBack })), machine)
  }).pipe(withOneLookAtRemotes, Effect.scoped)

export const serve = Effect.gen(function* () {
  const client = yield* Client
  const schema = messageSchema()
  const siteOf = siteLoader()
  const running = new Map<number, Fiber.Fiber<void>>()
  const awaited = new Map<number, Deferred.Deferred<Answer>>()

  const callBackOf = (id: number): Call["callBack"] => {
    const oneAtATime = Effect.unsafeMakeSemaphore(1).withPermits(1)
    return (callback, ...args) =>
      Effect.gen(function* () {
        const answer = yield* Deferred.make<Answer>()
        awaited.set(id, answer)
        yield* client.send(JSON.stringify({ id, callback, args }))
        const { value, error } = yield* Deferred.await(answer)
        if (error === undefined) return value
        return yield* new Refusal({ code: "program-failed", problem: `${callback} failed: ${error}`, hint: "" })
      }).pipe(oneAtATime)
  }

  const respond = (request: Message) =>
    Effect.matchCauseEffect(perform(request, siteOf, callBackOf(request.id)), {
      onSuccess: (value) => send({ id: request.id, value: value ?? null }),
      onFailure: (cause) => send({ id: request.id, error: errorOf(cause) })
    })

  const take = (message: Message) =>
    Effect.gen(function* () {
      const { id, answer, cancel } = message
      const waiting = awaited.get(id)
      if (answer) return waiting && (yield* Deferred.succeed(waiting, answer))
      if (cancel) return yield* Fiber.interruptFork(running.get(id) ?? Fiber.void)
      const fiber = yield* Effect.fork(respond(message))
      running.set(id, fiber)
      fiber.addObserver(() => [running, awaited].map((table) => table.delete(id)))
    })

  yield* send({ protocol: PROTOCOL_VERSION, reeve: REEVE_VERSION })
  for (let line = yield* client.receive; line !== undefined; line = yield* client.receive) {
    if (line.trim() === "") continue
    const message = decodeJson(schema, line)
    if (Either.isRight(message)) yield* take(message.right)
    else {
      const id = Number(/^\s*\{\s*"id": *(\d+)/.exec(line)?.[1] ?? Number.NaN)
      yield* send({ id, error: { code: "invalid-value", message: describeMismatch(message.left), hint: null } })
    }
  }
  yield* Fiber.interruptAll([...running.values()])
}).pipe(withSomeMemory, rememberingCredentials)
