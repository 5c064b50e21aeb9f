import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs"
import { Effect, Layer } from "effect"
import { expect, it } from "vitest"
import { studio } from "../../src/harness.ts"
import * as api from "../../src/index.ts"
import { commands, ROOT, sandbox } from "../support/sandbox.ts"

const PACKAGES = {
  "packages/ink/1/package.py": commands('env.SEEN = getenv("SHOT") if defined("SHOT") else "none"'),
  "packages/pen/1/package.py": commands('alias("draw", "sh")')
}

/** Runs a launcher in a process of its own, and gives what it returns. */
const launcher = (body, box = sandbox(PACKAGES)) => {
  const code = `import * as api from "${ROOT}/dist/api/index.js"
    import * as fs from "node:fs"
    const reeve = api.createReeve()
    const ink = await reeve.resolve(["ink"]), pen = await reeve.resolve(["pen"])
    const first = async (stream) => { for await (const text of stream) return text.trim() }
    const isAlive = (pid) => fs.existsSync("/proc/" + pid) && !/\\) Z/.test(fs.readFileSync("/proc/" + pid + "/stat", "utf8"))
    console.log(JSON.stringify(await (async () => { ${body} })()))`
  const { stdout, stderr } = box.run(process.execPath, ["--input-type=module", "-e", code], { timeout: 50_000 })
  expect(stderr).toBe("")
  return JSON.parse(stdout)
}

it("gives a launch its variables, input and log, and reports a signal and a missing folder", () => {
  const results = launcher(`
    const script = ["-c", 'cat; echo "$SEEN $SHOT \${LANG-gone}"; kill -TERM $$']
    const options = { input: "in ", variables: { SHOT: "$a", LANG: null } }
    await reeve.run(ink, ["echo", "logged"], { log: "out.log" })
    async function* broken() { yield "half"; throw new Error("source failed") }
    return [
      await reeve.run(pen, ["draw", ...script], options),
      (await reeve.run(ink, ["printenv", "SEEN"], { variables: { SHOT: "s1" } })).stdout,
      fs.readFileSync("out.log", "utf8"),
      await reeve.run(ink, ["ls"], { folder: "shot77" }).catch((e) => e.message),
      await reeve.run(ink, ["cat"], { input: broken() }).catch((e) => e.message),
      fs.readdirSync("tmp").filter((name) => name.startsWith("reeve_context"))
    ]`)
  expect(results).toEqual([
    { status: 143, signal: "SIGTERM", stdout: "in  $a gone\n", stderr: "" },
    "s1\n",
    "logged\n",
    expect.stringContaining("no folder ~/shot77"),
    "source failed",
    []
  ])
})

it.runIf(process.platform === "linux")("stops a program and its orphans on a kill or an abort", () => {
  const results = launcher(`
    const argv = ["draw", "-c", '(sleep 40 & echo $$ $! $REZ_RXT_FILE); exec sleep 40']
    const results = []
    for (const how of ["kill", "abort"]) {
      const cancel = new AbortController()
      const program = await reeve.start(pen, argv, { signal: cancel.signal })
      const [pid, orphan, file] = (await first(program.stdout)).split(" ")
      const before = [program.pid === Number(pid), isAlive(orphan), fs.existsSync(file)]
      await (how === "kill" ? program.kill() : cancel.abort())
      results.push([...before, (await program.wait()).signal, isAlive(orphan), fs.existsSync(file)])
    }
    const cancel = new AbortController()
    const running = reeve.run(ink, ["sh", "-c", "(sleep 40 & echo $! >p; mv p pid); sleep 40"], { signal: cancel.signal })
    while (!fs.existsSync("pid")) await new Promise((wake) => setTimeout(wake, 10))
    cancel.abort("enough")
    return [...results, await running.catch((e) => e), isAlive(fs.readFileSync("pid", "utf8").trim())]`)
  const stopped = [true, true, true, "SIGTERM", false, false]
  expect(results).toEqual([stopped, stopped, "enough", false])
})

it("leaves a detached program running with its scripts, however old they grow", () => {
  const box = sandbox(PACKAGES)
  const pid = launcher('return (await reeve.start(pen, ["draw", "-c", "exec sleep 50"], { detach: true })).pid', box)
  try {
    const name = readdirSync(`${box.home}/tmp`).find((each) => each.startsWith("reeve_context"))
    const folder = `${box.home}/tmp/${name}`
    utimesSync(folder, 1, 1)
    expect(box.reeve(["env", "pen", "--", "true"]).status).toBe(0)
    expect([existsSync(`${folder}/context.rxt`), readFileSync(`${folder}/started.pid`, "utf8")]).toEqual([
      true,
      `${pid}\n`
    ])
  } finally {
    expect(process.kill(pid)).toBe(true)
  }
})

const painting = () =>
  studio({
    packages: {
      "paint-2": `tools = ["paint"]\nsizes = (1, 2.0)\n@late()\ndef mode():\n    return "in" if in_context() else "out"\n${commands('env.PATH.append("{root}")')}`,
      "vase-1": 'requires = ["paint-2"]',
      "pen-1": commands('alias("draw", "paint")')
    },
    programs: { "/site/paint/2/paint": (_, { SHOT }, input) => ({ stdout: `${SHOT} ${input}`, status: 3 }) },
    python: true
  })

it("answers questions about packages, a resolve and a failure", async () => {
  const { reeve, read } = painting()
  const vase = await reeve.resolve(["vase"])
  const named = { name: "paint", version: "2" }
  expect(await reeve.attributesOf(vase, "paint")).toEqual({ ...named, tools: ["paint"], sizes: [1, 2], mode: "in" })
  expect(await reeve.attributesOf(vase, "paint", { only: ["mode"] })).toEqual({ ...named, mode: "in" })
  expect(await reeve.toolsOf(vase)).toEqual([{ tool: "paint", package: "paint-2" }])
  expect(await reeve.toolsOf(vase, { onlyRequested: true })).toEqual([])
  expect(await reeve.why(vase, "paint")).toContain("vase-1, which requires paint-2")
  await expect(reeve.attributesOf(vase, "pen")).rejects.toBeInstanceOf(api.NotInContext)
  await expect(reeve.why(vase, "paint", { signal: AbortSignal.abort("no") })).rejects.toBe("no")
  await expect(reeve.resolve(["paint-3"])).rejects.toMatchObject({
    reason: { kind: "conflict", unmatched: [{ requirement: "paint-3", available: ["2"] }] },
    suggestion: { request: ["paint-2"] }
  })
  const { REZ_RXT_FILE, SHOT } = await reeve.environmentOf(vase, { contextFile: "a.rxt", variables: { SHOT: "s1" } })
  expect([REZ_RXT_FILE, SHOT, JSON.parse(read("/shot/a.rxt")).status]).toEqual(["/shot/a.rxt", "s1", "solved"])
})

it("starts stand-ins in the harness, and refuses what it cannot run", async () => {
  const { reeve } = painting()
  const paint = await reeve.resolve(["paint"])
  const program = await reeve.start(paint, ["paint"], { variables: { SHOT: "s1" }, input: "red", folder: "/tmp" })
  expect(await program.wait()).toEqual({ status: 3, stdout: "s1 red", stderr: "" })
  await expect(reeve.run(await reeve.resolve(["paint", "pen"]), ["paint"])).rejects.toThrow("no shell")
  await expect(reeve.run(paint, ["paint"], { folder: "/shot77" })).rejects.toThrow("/shot77")
  for (const options of [{ variables: { "A=B": "" } }, { variables: { A: 1 } }, { inherit: true, log: "a" }])
    await expect(reeve.run(paint, ["paint"], options)).rejects.toMatchObject({ code: "invalid-value" })
})

it("runs through a Process layer that has no start, and does not drop input", async () => {
  const { layer } = painting()
  const older = Layer.effect(
    api.Process,
    Effect.map(api.Process, ({ start: _, ...rest }) => rest)
  )
  const reeve = api.createReeve(Layer.merge(layer, Layer.provide(older, layer)))
  const paint = await reeve.resolve(["paint"])
  expect((await reeve.run(paint, ["paint"])).status).toBe(3)
  await expect(reeve.run(paint, ["paint"], { input: "red" })).rejects.toBeInstanceOf(api.ProcessError)
})
