import * as disk from "node:fs"
import type { Socket } from "node:net"
import * as Effect from "effect/Effect"
import {
  type Reply,
  type Request,
  type Ring,
  readRequest,
  writePieces,
  writeReply
} from "../../../domain/engine/protocol.ts"
import { fileIdOf } from "../engineFolder.ts"
import { ifPossible } from "../lockFiles.ts"

const HEARTBEAT_MILLISECONDS = 50

const { O_NOCTTY, O_NONBLOCK, O_RDONLY, O_WRONLY } = disk.constants

/** Another process's pipe, opened afresh. Undefined if that descriptor is no pipe. */
export const openPipeOf = (pid: number, descriptor: number, direction: "read" | "write"): Socket | undefined =>
  ifPossible(() => {
    const path = `/proc/${pid}/fd/${descriptor}`
    if (!disk.statSync(path).isFIFO()) return undefined
    const readable = direction === "read"
    const fd = disk.openSync(path, (readable ? O_RDONLY : O_WRONLY) | O_NONBLOCK | O_NOCTTY)
    try {
      const { Socket } = process.getBuiltinModule("node:net")
      return new Socket({ fd, readable, writable: !readable }).on("error", () => undefined)
    } catch (cause) {
      disk.closeSync(fd)
      throw cause
    }
  })

/** The bin/reeve of one caller, for as long as it waits for the engine. */
export class Launcher {
  private readonly awaitingDone: Array<() => void> = []
  private readonly whenGone = new Set<() => void>()
  private readonly heartbeat: NodeJS.Timeout
  /** By the number of a Python worker, what takes its exit status. */
  readonly workers = new Map<number, (status: number) => void>()
  isGone = false

  private constructor(
    readonly pid: number,
    private readonly requests: Socket,
    private readonly replies: Socket
  ) {
    // The write also fails once the launcher has ended or given up, which nothing else would show.
    this.heartbeat = setInterval(() => replies.writableLength > 0 || this.tell("working"), HEARTBEAT_MILLISECONDS)
    replies.on("close", () => this.leave())
  }

  /** A call may be old, and its process another program by now. Only one that still holds the bell is waiting. */
  static answer(call: Extract<Ring, { kind: "call" }>, bell: string): Launcher | undefined {
    const isWaiting = () => ifPossible(() => fileIdOf(disk.statSync(`/proc/${call.pid}/fd/${call.bell}`))) === bell
    if (!isWaiting()) return undefined
    const requests = openPipeOf(call.pid, call.request, "read")
    const replies = openPipeOf(call.pid, call.reply, "write")
    if (requests && replies && isWaiting()) return new Launcher(call.pid, requests, replies)
    requests?.destroy()
    replies?.destroy()
    return undefined
  }

  request(): Promise<Request | undefined> {
    return new Promise((resolve) => {
      const chunks: Array<Buffer> = []
      this.requests.on("data", (chunk) => chunks.push(chunk))
      this.requests.on("end", () => resolve(readRequest(Buffer.concat(chunks).toString())))
      this.requests.on("close", () => resolve(undefined))
    })
  }

  tell(reply: Reply, text?: string): void {
    if (!this.isGone) this.replies.write(writeReply(reply, text), "latin1")
  }

  /** Waits until it has been done, so that nothing that Python prints afterwards can overtake it. */
  ask(reply: "output" | "errors" | "detach", text: string): Effect.Effect<void> {
    const send = (piece: string) =>
      Effect.async<void>((resume) => {
        if (this.isGone) return resume(Effect.void)
        this.awaitingDone.push(() => resume(Effect.void))
        this.replies.write(piece, "latin1")
      })
    const pieces = reply === "detach" ? [writeReply(reply, text)] : writePieces(reply, text)
    return Effect.forEach(pieces, send, { discard: true })
  }

  hear(ring: Ring): void {
    if (ring.kind === "done") this.awaitingDone.shift()?.()
    if (ring.kind !== "ended") return
    this.tell("forget", `${ring.worker}`)
    this.workers.get(ring.worker)?.(ring.status)
  }

  onGone(listener: () => void): void {
    if (this.isGone) listener()
    else this.whenGone.add(listener)
  }

  /** Sends the last reply. */
  finish(reply: "exit" | "declined", text?: string): void {
    if (this.isGone) return
    this.replies.write(writeReply(reply, text), "latin1", () => this.replies.destroy())
    this.leave()
  }

  private leave(): void {
    if (this.isGone) return
    this.isGone = true
    clearInterval(this.heartbeat)
    this.requests.destroy()
    for (const listener of [...this.whenGone, ...this.awaitingDone.splice(0)]) listener()
  }
}
