// Starting, asking and stopping the resident engine. The engine itself is in the folder `engine`.
import { closeSync, openSync, readFileSync } from "node:fs"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { Refusal } from "../../domain/errors/errors.ts"
import { decodeJson, Schema } from "../../domain/schema/schema.ts"
import { Engine, type EngineLimits } from "../../services/Engine.ts"
import { Host } from "../../services/Host.ts"
import { engineFolder, onFolder, pidOfEngine, requirePrivate, socketOf } from "./engineFolder.ts"

const ANSWER_MILLISECONDS = 5000
const START_MILLISECONDS = 30_000
const STOP_MILLISECONDS = 5000
const POLL_MILLISECONDS = 10

/** Requests bring their own variables, and the starter's secrets should not outlive it. */
const ENGINE_VARIABLES = ["HOME", "PATH", "REEVE_NODE", "TMPDIR", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"]

const answerSchema = () => Schema.Struct({ served: Schema.Number, megabytes: Schema.Number })

const answerFrom = (socketPath: string): Effect.Effect<string> =>
  Effect.async((resume) => {
    let text = ""
    const socket = process.getBuiltinModule("node:net").connect(socketPath)
    socket.setTimeout(ANSWER_MILLISECONDS, () => socket.destroy())
    socket.setEncoding("utf8").on("data", (chunk: string) => {
      text += chunk
    })
    socket.on("error", () => undefined).on("close", () => resume(Effect.succeed(text)))
    socket.write("status\n")
    return Effect.sync(() => void socket.destroy())
  })

const hasEnded = (pid: number): boolean => {
  try {
    return /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "latin1"))
  } catch {
    return true
  }
}

const signalAndWait = (pid: number, signals: ReadonlyArray<NodeJS.Signals>) =>
  Effect.gen(function* () {
    for (const signal of signals) yield* Effect.ignore(Effect.try(() => process.kill(pid, signal)))
    for (let waited = 0; !hasEnded(pid) && waited < STOP_MILLISECONDS; waited += POLL_MILLISECONDS)
      yield* Effect.sleep(POLL_MILLISECONDS)
    return hasEnded(pid)
  })

const engineFor = ({ environment, installation, platform }: Host["Type"]): Engine["Type"] => {
  const find = Effect.gen(function* () {
    const folder = yield* engineFolder(environment, installation)
    yield* requirePrivate(folder)
    return { folder, pid: yield* pidOfEngine(folder, installation) }
  })

  const status = Effect.gen(function* () {
    const { folder, pid } = yield* find
    if (pid === undefined) return undefined
    const text = yield* Effect.acquireUseRelease(
      onFolder("read", folder, () => openSync(folder, "r")),
      (descriptor) => answerFrom(socketOf(pid, process.pid, descriptor)),
      (descriptor) => Effect.sync(() => closeSync(descriptor))
    )
    const answer = decodeJson(answerSchema(), text)
    if (answer._tag === "Right") return { pid, ...answer.right, folder }
    if ((yield* find).pid !== pid) return undefined
    const problem = `the engine, process ${pid}, does not answer`
    return yield* new Refusal({ code: "server-failed", problem, hint: "end it with reeve engine stop" })
  })

  const spawnEngine = ({ idleSeconds, megabytes }: EngineLimits) =>
    Effect.acquireRelease(
      Effect.sync(() => {
        const child = process
          .getBuiltinModule("node:child_process")
          .spawn(`${installation}/bin/reeve`, ["_engine", `${idleSeconds}`, `${megabytes}`], {
            env: Object.fromEntries(ENGINE_VARIABLES.map((name) => [name, environment[name]])),
            cwd: "/",
            stdio: ["ignore", "ignore", "pipe"],
            detached: true
          })
        const outcome = { errors: "", hasEnded: false }
        child.stderr.setEncoding("utf8").on("data", (text: string) => {
          outcome.errors += text
        })
        child.on("error", ({ message }) => Object.assign(outcome, { errors: message, hasEnded: true }))
        child.on("close", () => Object.assign(outcome, { hasEnded: true }))
        return { child, outcome }
      }),
      ({ child }) =>
        Effect.sync(() => {
          child.stderr.destroy()
          child.unref()
        })
    )

  const start = (limits: EngineLimits) =>
    Effect.gen(function* () {
      if (platform !== "linux")
        return yield* new Refusal({
          code: "unsupported",
          problem: "the resident engine needs Linux",
          hint: "every command works without it"
        })
      const running = yield* status
      if (running) return running
      const { outcome } = yield* spawnEngine(limits)
      for (let waited = 0; waited < START_MILLISECONDS; waited += POLL_MILLISECONDS) {
        const hadEnded = outcome.hasEnded
        // One that was started at the same time will do as well.
        const started = yield* status
        if (started) return started
        if (hadEnded) break
        yield* Effect.sleep(POLL_MILLISECONDS)
      }
      return yield* new Refusal({
        code: "server-failed",
        problem: `the engine did not start: ${outcome.errors.trim().split("\n")[0] || "it gave no reason"}`,
        hint: "set XDG_RUNTIME_DIR to a local folder of your own"
      })
    }).pipe(Effect.scoped)

  const stop = Effect.gen(function* () {
    const { pid } = yield* find
    if (pid === undefined) return false
    if ((yield* signalAndWait(pid, ["SIGTERM", "SIGCONT"])) || (yield* signalAndWait(pid, ["SIGKILL"]))) return true
    const problem = `the engine, process ${pid}, cannot be ended`
    return yield* new Refusal({ code: "busy", problem, hint: "it may be waiting for a file server" })
  })

  return { status, start, stop }
}

export const EngineLive: Layer.Layer<Engine, never, Host> = Layer.effect(Engine, Effect.map(Host, engineFor))
