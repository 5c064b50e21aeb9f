// The life of the resident engine: it answers calls side by side until it is stopped, idle, too large or out of date.
import type { Socket } from "node:net"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import { type Ring, readRing } from "../../../domain/engine/protocol.ts"
import type { EngineLimits } from "../../../services/Engine.ts"
import { catchSignals } from "../signals.ts"
import { Caller, type Common } from "./Caller.ts"
import { inspector } from "./identity.ts"
import { Launcher } from "./Launcher.ts"
import { announce, openPremises, systemProgram } from "./premises.ts"
import { ExpectedWorkers } from "./workers.ts"

const CHECK_MILLISECONDS = 500
/** How long the commands that are running get, when the engine is told to stop. */
const GRACE_MILLISECONDS = 2000
const POLL_MILLISECONDS = 10

export interface Work {
  /** Gives the exit status. */
  readonly command: Effect.Effect<number>
  /** A client of `reeve serve`, which may stay for days and starts another server when this one goes. */
  readonly isSession: boolean
}

/** Undefined leaves the caller to run by itself. */
export type WorkFor = (caller: Caller) => Work | undefined

const megabytesInUse = (): number => Math.round(process.memoryUsage.rss() / 2 ** 20)

class Desk {
  served = 0
  lastUsed = process.uptime()
  isOpen = true
  readonly launchers = new Map<number, Launcher>()
  readonly running = new Map<Fiber.RuntimeFiber<number>, Work>()
  private readonly inspect = inspector()

  constructor(
    private readonly workFor: WorkFor,
    private readonly common: Omit<Common, "noteUse">
  ) {}

  readonly noteUse = (): void => {
    this.lastUsed = process.uptime()
  }

  get isBusy(): boolean {
    return [...this.running.values()].some(({ isSession }) => !isSession)
  }

  hear(ring: Ring, bell: string, isCurrent: () => boolean): void {
    const known = this.launchers.get(ring.pid)
    if (ring.kind !== "call") known?.hear(ring)
    else if (!known) {
      const launcher = Launcher.answer(ring, bell)
      if (launcher) void this.attend(launcher, isCurrent)
    }
  }

  private async attend(launcher: Launcher, isCurrent: () => boolean): Promise<void> {
    this.launchers.set(launcher.pid, launcher)
    launcher.onGone(() => this.launchers.delete(launcher.pid))
    launcher.tell("accepted", `${process.pid}`)
    const circumstances = this.inspect(launcher.pid)
    const request = circumstances && (await launcher.request())
    if (!request || !this.isOpen || !isCurrent()) return launcher.finish("declined")
    const caller = new Caller(launcher, request, circumstances, { ...this.common, noteUse: this.noteUse })
    const work = this.workFor(caller)
    if (!work) return launcher.finish("declined")
    if (work.isSession) this.served++
    const fiber = Effect.runFork(work.command, { scheduler: caller.scheduler(), immediate: false })
    this.running.set(fiber, work)
    launcher.onGone(() => fiber.unsafeInterruptAsFork(fiber.id()))
    fiber.addObserver((exit) => {
      this.running.delete(fiber)
      this.noteUse()
      if (!work.isSession && !launcher.isGone && Exit.isSuccess(exit)) this.served++
      if (Exit.isSuccess(exit)) launcher.finish("exit", `${exit.value} ${exit.value === 0 ? caller.launch : ""}`)
      else launcher.finish("declined")
    })
  }
}

/** The first line of a connection asks for the status, or names a Python worker and its pid. */
const greet = (socket: Socket, desk: Desk, workers: ExpectedWorkers): void => {
  socket.on("error", () => undefined)
  socket.once("data", (line) => {
    const [word, number, pid] = String(line).trim().split(" ")
    if (word === "worker") workers.connect(Number(number), Number(pid), socket)
    else socket.end(JSON.stringify({ served: desk.served, megabytes: megabytesInUse() }))
  })
}

const waitUntil = (isOver: () => boolean, pause: number) =>
  Effect.gen(function* () {
    while (!isOver()) yield* Effect.sleep(pause)
  })

const isTooLarge = (megabytes: number): boolean => {
  if (megabytes > 0 && megabytesInUse() > megabytes) globalThis.gc?.()
  return megabytes > 0 && megabytesInUse() > megabytes
}

export const reside = (installation: string, { idleSeconds, megabytes }: EngineLimits, workFor: WorkFor) =>
  Effect.gen(function* () {
    let stoppedAt = Number.POSITIVE_INFINITY
    const stopping = yield* Effect.makeLatch()
    catchSignals(() => {
      stoppedAt = Date.now()
      stopping.unsafeOpen()
    })
    let onConnection = (socket: Socket): void => void socket.destroy()
    const { folder, socketPath } = yield* openPremises(installation, (socket) => onConnection(socket))
    const workers = new ExpectedWorkers(socketPath)
    const desk = new Desk(workFor, { installation, workers, setsid: yield* systemProgram("setsid") })
    onConnection = (socket) => greet(socket, desk, workers)

    yield* Effect.gen(function* () {
      const { bell, bellId, isInPlace, isOfThisBuild } = yield* announce(folder, installation)
      process
        .getBuiltinModule("node:readline")
        .createInterface({ input: bell })
        .on("line", (line) => {
          const ring = readRing(line)
          if (ring) desk.hear(ring, bellId, isOfThisBuild)
        })
      const isIdle = () => idleSeconds > 0 && !desk.isBusy && process.uptime() - desk.lastUsed > idleSeconds
      const isOver = () => !isInPlace() || !isOfThisBuild() || isIdle() || isTooLarge(megabytes)
      yield* Effect.race(stopping.await, waitUntil(isOver, CHECK_MILLISECONDS))
      desk.isOpen = false
      // No worker could reach it any more.
      if (!isInPlace()) stoppedAt = 0
    }).pipe(Effect.scoped)

    yield* waitUntil(() => !desk.isBusy || Date.now() - stoppedAt > GRACE_MILLISECONDS, POLL_MILLISECONDS)
    const unfinished = [...desk.running.keys()]
    for (const launcher of [...desk.launchers.values()]) launcher.finish("declined")
    yield* Fiber.awaitAll(unfinished)
  }).pipe(Effect.scoped)
