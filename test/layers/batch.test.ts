import { execFileSync } from "node:child_process"
import * as disk from "node:fs"
import { Effect, Fiber } from "effect"
import { afterEach, describe, expect, it, vi } from "vitest"
import { inBatch } from "../../src/layers/live/batch.ts"
import { liveFs } from "../../src/layers/live/Fs.ts"
import { spreadOut } from "../../src/layers/live/lanes.ts"
import { sandbox } from "../support/sandbox.ts"

afterEach(() => vi.restoreAllMocks())

const pathsIn = (folder, count) => Array.from({ length: count }, (_, i) => `${folder}/${i}`)
const count = (results, way) => results.filter((result) => result.startsWith(way)).length

/** A kind of call whose blocking form takes `microsecondsOf(path)` on a clock that nothing else moves. */
const timedCall = (microsecondsOf, later = async (path) => `later ${path}`) => {
  let clock = 0n
  vi.spyOn(process.hrtime, "bigint").mockImplementation(() => clock)
  const now = (path) => {
    clock += BigInt(microsecondsOf(path)) * 1000n
    return `now ${path}`
  }
  const call = { now, later, recover: (path, cause) => `${cause.code} ${path}`, pace: {} }
  return { call, run: (paths) => Effect.runPromise(inBatch(paths, call)) }
}

describe("a batch", () => {
  it("blocks on a quick disk, even after a pause", async () => {
    const { run } = timedCall((path) => (/\/(5|6|40)$/.test(path) ? 50_000 : 10))
    expect(count(await run(pathsIn("/local", 100)), "now")).toBe(100)
  })

  it("overlaps slow calls, and gives results and errors in the order of the paths", async () => {
    const codes = { "/net/7": "EIO", "/net/8": "ESTALE" }
    const later = async (path) => (codes[path] ? Promise.reject({ code: codes[path] }) : `later ${path}`)
    const paths = pathsIn("/net", 11)
    const ways = "now now now later later later later EIO now later now".split(" ")
    expect(await timedCall(() => 600, later).run(paths)).toEqual(paths.map((path, i) => `${ways[i]} ${path}`))
  })

  it("overlaps when only every other call is slow", async () => {
    const { run } = timedCall((path) => (/[02468]$/.test(path) ? 600 : 10))
    expect(count(await run(pathsIn("/net", 60)), "later")).toBeGreaterThan(45)
  })

  it("overlaps when the calls become slow part of the way through", async () => {
    const { run } = timedCall((path) => (path.startsWith("/net/") ? 600 : 10))
    expect(count(await run([...pathsIn("/local", 100), ...pathsIn("/net", 100)]), "later")).toBeGreaterThan(75)
  })

  it("starts overlapped where an earlier one was slow, and nowhere else", async () => {
    const { run } = timedCall((path) => (path.startsWith("/net/") ? 600 : 10))
    for (const family of ["ink", "pen"]) await run(pathsIn(`/net/${family}`, 3))
    expect(count(await run(pathsIn("/network", 3)), "later")).toBe(0)
    expect(count(await run(pathsIn("/net/nib", 3)), "later")).toBe(2)
  })

  it("goes back to blocking when the calls have become quick", async () => {
    let microseconds = 600
    const { run } = timedCall(() => microseconds)
    await run(pathsIn("/net", 10))
    microseconds = 10
    expect(count(await run(pathsIn("/net", 1000)), "later")).toBe(63)
    expect(count(await run(pathsIn("/net", 1000)), "later")).toBe(0)
  })

  it("has a bounded number of calls under way, and starts none after an interruption", async () => {
    const waiting = []
    const later = () => new Promise((resolve) => waiting.push(resolve))
    const fiber = Effect.runFork(inBatch(pathsIn("/net", 1000), timedCall(() => 600, later).call))
    await vi.waitUntil(() => waiting.length > 0)
    await Effect.runPromise(Fiber.interrupt(fiber))
    for (const resolve of waiting) resolve("later")
    await new Promise(setImmediate)
    expect(waiting.length).toBe(64)
  })

  it("spreads each family's definitions among the others", () => {
    const paths = ["ink/1", "ink/2", "ink/3", "ink/4", "pen/1", "pen/2"].map((base) => `/net/${base}/package.py`)
    expect(spreadOut(paths, [0, 1, 2, 3, 4, 5])).toEqual([0, 4, 1, 2, 5, 3])
  })
})

it("overlapped calls find what blocking ones do, and leave nothing open", async () => {
  const { home } = sandbox({ "a/file": "é", "a/empty": "", "a/long": "x".repeat(100_000) })
  disk.writeFileSync(Buffer.from(`${home}/a/\xe8`, "latin1"), "odd")
  disk.symlinkSync("circle", `${home}/a/circle`)
  disk.symlinkSync("/dev/zero", `${home}/a/endless`)
  execFileSync("mkfifo", [`${home}/a/pipe`])
  const names = ["", "file", "empty", "long", "\udce8", "circle", "pipe", "missing", "file/below", "nul\0"]
  const paths = [...names, ...names].map((name) => `${home}/a/${name}`)
  const everything = () =>
    Effect.runPromise(
      Effect.all([
        liveFs.checkedStats(paths),
        liveFs.statAll(paths),
        liveFs.listFolders(paths),
        liveFs.listFolders(paths, { diskOrder: true }),
        liveFs.listEntries(paths),
        ...[1, 2, 100_000].map((most) => liveFs.readTexts([...paths, `${home}/a/endless`, ...paths], most))
      ])
    )
  let clock = 0n
  const reading = vi.spyOn(process.hrtime, "bigint").mockImplementation(() => clock)
  const blocking = await everything()
  const blockingCalls = reading.mock.calls.length
  reading.mockClear().mockImplementation(() => (clock += 1_000_000n))
  expect(await everything()).toEqual(blocking)
  expect(reading.mock.calls.length).toBeLessThan(blockingCalls / 4)
  const open = disk.readdirSync("/dev/fd").length
  await everything()
  expect(disk.readdirSync("/dev/fd").length).toBe(open)
})
