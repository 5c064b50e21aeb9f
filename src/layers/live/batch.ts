// Blocking calls are far cheaper on a local disk, and overlapped ones on a file server. A batch times its calls to find
// out which it is on, and leaves word for the next.
import * as Effect from "effect/Effect"
import { liesIn, parentFolder } from "../../domain/text/path.ts"
import { codeOf } from "./calls.ts"
import { inLanes, spreadOut } from "./lanes.ts"

export interface Call<A, B> {
  readonly now: (path: string) => A
  readonly later: (path: string) => Promise<A>
  readonly recover: (path: string, cause: unknown) => B
  readonly pace: Pace
}

/** What batches have learnt of one kind of call. Kinds differ, since a client may cache attributes and yet ask at every open. */
export interface Pace {
  /** Holds the calls that have been slow since one in it was last found quick. */
  slowFolder?: string | undefined
}

// A local call takes about 10 µs, and one over the network 500 or more. Handing one to a thread costs about 50.
const QUICK_MICROSECONDS = 150
// It takes three slow calls to run up this delay, since one or two may be pauses of our own.
const MOST_DELAY = 1000
const MOST_DELAY_OF_ONE = 400
// Timing adds noticeably to a quick call, so a batch that has begun quickly times only a sample.
const ALWAYS_TIMED = 16
const UNTIMED_RUN = 16
const IN_FLIGHT = 64
const CALLS_BETWEEN_TIMINGS = 512

const sharedFolder = (first: string, second: string): string => {
  let folder = first
  while (!liesIn(second, folder) && folder !== parentFolder(folder)) folder = parentFolder(folder)
  return folder
}

class Batch<A, B> {
  readonly results: Array<A | B>
  /** The indices of the paths, of which the first `started` have been begun. */
  private order: Array<number>
  private started = 0

  constructor(
    private readonly paths: ReadonlyArray<string>,
    private readonly call: Call<A, B>
  ) {
    this.results = new Array(paths.length)
    this.order = paths.map((_, index) => index)
  }

  get left(): number {
    return this.order.length - this.started
  }

  /** Goes on until all is done, or the calls prove slow. */
  block(): void {
    let delay = 0
    let firstSlow = ""
    while (this.left > 0) {
      const path = this.nextPath
      if (delay === 0) firstSlow = path
      delay = Math.max(0, delay + Math.min(this.timeNext() - QUICK_MICROSECONDS, MOST_DELAY_OF_ONE))
      if (delay === 0 && this.started >= ALWAYS_TIMED) this.callNext(UNTIMED_RUN)
      if (delay <= MOST_DELAY) continue
      const { pace } = this.call
      pace.slowFolder = sharedFolder(pace.slowFolder ?? path, sharedFolder(firstSlow, path))
      return
    }
  }

  /** Goes on until all is done, or the calls prove quick: now and then it blocks for one, while the rest are under way. */
  async overlap(signal: AbortSignal): Promise<void> {
    const lanes = Math.min(IN_FLIGHT, this.left)
    let timingAt = this.started + lanes - 1
    let isSlow = true
    await inLanes(lanes, () => {
      if (this.started === timingAt && this.left > 0) {
        timingAt += CALLS_BETWEEN_TIMINGS
        isSlow = this.timeNext() > QUICK_MICROSECONDS
        if (!isSlow) this.call.pace.slowFolder = undefined
      }
      return isSlow && this.left > 0 && !signal.aborted ? this.startNext() : undefined
    })
  }

  spreadOut(): void {
    this.order = spreadOut(this.paths, this.order.slice(this.started))
    this.started = 0
  }

  private get nextPath(): string {
    return this.paths[this.order[this.started] as number] as string
  }

  /** Makes the next call by blocking, and gives its microseconds. */
  private timeNext(): number {
    const before = process.hrtime.bigint()
    this.callNext(1)
    return Number(process.hrtime.bigint() - before) / 1000
  }

  private callNext(most: number): void {
    const { order, paths, results, started } = this
    const end = Math.min(started + most, order.length)
    for (let at = started; at < end; at++) {
      const index = order[at] as number
      results[index] = this.resultNow(paths[index] as string)
    }
    this.started = end
  }

  private resultNow(path: string): A | B {
    try {
      return this.call.now(path)
    } catch (cause) {
      return this.call.recover(path, cause)
    }
  }

  private async startNext(): Promise<void> {
    const index = this.order[this.started++] as number
    const path = this.paths[index] as string
    try {
      this.results[index] = await this.call.later(path)
    } catch (cause) {
      // The blocking call retries a stale handle.
      this.results[index] = codeOf(cause) === "ESTALE" ? this.resultNow(path) : this.call.recover(path, cause)
    }
  }
}

/** Gives a result for each path, in their order. After an interruption it starts no more calls. */
export const inBatch = <A, B>(paths: ReadonlyArray<string>, call: Call<A, B>): Effect.Effect<Array<A | B>> =>
  Effect.suspend(() => {
    const batch = new Batch(paths, call)
    const { slowFolder } = call.pace
    const looksSlow = paths.length > 1 && slowFolder !== undefined && liesIn(paths[0] as string, slowFolder)
    if (!looksSlow) batch.block()
    if (batch.left === 0) return Effect.succeed(batch.results)
    return Effect.promise(async (signal) => {
      batch.spreadOut()
      while (batch.left > 0 && !signal.aborted) {
        await batch.overlap(signal)
        if (!signal.aborted) batch.block()
      }
      return batch.results
    })
  })
