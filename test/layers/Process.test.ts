import { spawnSync } from "node:child_process"
import { openSync, readFileSync } from "node:fs"
import { describe, expect, it } from "@effect/vitest"
import { Effect, Scheduler } from "effect"
import { liveProcess, ProcessLive } from "../../src/layers/live/Process.ts"
import { MemoryDisk } from "../../src/layers/memory/MemoryDisk.ts"
import { ProcessMemory } from "../../src/layers/memory/Process.ts"
import { Process } from "../../src/services/Process.ts"
import { sandbox } from "../support/sandbox.ts"

const shell = (_, environment, input) => ({ status: 3, stdout: `${environment.K} ${input}`, stderr: "warning\n" })

// Each gives the layer, a way to see the value of K in what was handed over, and a log with a way to read it.
const LAYERS = {
  live: () => {
    const { home, run } = sandbox()
    return [
      ProcessLive(openSync(`${home}/plan`, "w")),
      () => run("bash", ["-c", readFileSync(`${home}/plan`, "utf8")]).stdout.trim(),
      [`${home}/log`, () => readFileSync(`${home}/log`, "utf8")]
    ]
  },
  memory: () => {
    const [launches, disk] = [[], new MemoryDisk()]
    return [
      ProcessMemory({ programs: { "/bin/sh": shell }, running: new Set([process.pid]), launches, disk }),
      () => launches[0].environ.K,
      ["/log", () => disk.text("/log")]
    ]
  }
}

describe.each(Object.keys(LAYERS))("the %s Process", (name) => {
  const using = (use, [layer] = LAYERS[name]()) =>
    Effect.runPromise(Effect.provide(Effect.flatMap(Process, use), layer))

  it("captures output and status, with the given environment and input", async () => {
    const argv = ["/bin/sh", "-c", 'read line; echo "$K $line"; echo warning >&2; exit 3']
    const captured = await using((each) => each.capture(argv, { environment: { K: "k" }, input: "in\n" }))
    expect(captured).toEqual({ status: 3, stdout: "k in\n", stderr: "warning\n" })
  })

  it("runs a program, and captures its output or adds it to a log", async () => {
    const made = LAYERS[name]()
    const [log, readLog] = made[2]
    const running = (output) => (each) =>
      each.run(["/bin/sh", "-c", 'printf "$K "; echo warning >&2; exit 3'], { environment: { K: "k" }, output })
    expect(await using(running(), made)).toEqual({ status: 3, stdout: "k ", stderr: "warning\n" })
    for (const _ of [1, 2]) await using(running({ log, echo: false }), made)
    expect(readLog()).toBe("k warning\nk warning\n")
    expect((await using((each) => Effect.flip(each.run(["/no/such"], { environment: {} })))).message).toContain(
      "not found"
    )
  })

  it("names a program that is missing", async () => {
    expect((await using((each) => Effect.flip(each.capture(["/no/such"], { environment: {} })))).message).toContain(
      "/no/such"
    )
  })

  it("tells a running process from one that has ended", async () => {
    const pids = [process.pid, spawnSync("true").pid]
    expect(await using((each) => Effect.forEach(pids, each.isRunning))).toEqual([true, false])
  })

  it("hands over changes to the environment as text", async () => {
    const made = LAYERS[name]()
    await using((each) => each.handOver({ argv: ["printenv", "K"], environ: { K: "it's $x" } }), made)
    expect(made[1]()).toBe("it's $x")
  })
})

it("sees the end of a program however long the fiber is kept waiting between two steps", async () => {
  for (let pausing = 1; pausing <= 24; pausing++) {
    let step = 0
    const slow = Scheduler.make(
      (task) => setTimeout(task, 30),
      () => (++step === pausing ? 0 : false)
    )
    const running = liveProcess(undefined).run(["/bin/sh", "-c", "exit 3"], { environment: {} })
    const { status } = await Effect.runPromise(Effect.withScheduler(running, slow))
    expect(status).toBe(3)
  }
})
