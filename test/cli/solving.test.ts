import { spawn } from "node:child_process"
import { once } from "node:events"
import { readdirSync, readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { REEVE, sandbox } from "../support/sandbox.ts"
import { pigeonholes } from "../support/solver.ts"

const { repository, request } = pigeonholes(16)
const ENDLESS = Object.fromEntries(
  Object.entries(repository).map(([name, needs]) => [
    `packages/${name.replace("-", "/")}/package.py`,
    needs && `requires = ["${needs}"]`
  ])
)

it("stops the prover at --time-limit", () => {
  expect(sandbox(ENDLESS).reeve(["env", "-v", "--time-limit", "2", ...request, "--", "true"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/with the prover.*\nerror: the search gave up at --time-limit 2/s)
  })
})

it.each([
  ["Ctrl-C", "SIGINT", -1],
  ["a signal to the launcher alone", "SIGTERM", 1]
])("%s ends a solve, and leaves no process behind", async (_, signal, sign) => {
  const child = spawn(REEVE, ["env", "-v", ...request, "--", "true"], { env: sandbox(ENDLESS).env, detached: true })
  const closed = once(child, "close")
  let stderr = ""
  await new Promise((engaged) =>
    child.stderr.on("data", (text) => {
      stderr += text
      if (stderr.includes("with the prover")) engaged()
    })
  )
  process.kill(sign * child.pid, signal)
  // The pipes close only once Node has gone too.
  expect(await closed).toEqual([null, signal])
  expect(stderr).not.toContain("error")
})

it("writes an SVG from the bundle", () => {
  const { reeve, home } = sandbox({ "packages/oak/1/package.py": "" })
  reeve(["env", "oak", "--", "rez-context", "--wg", "a.svg"])
  expect(readFileSync(`${home}/a.svg`, "utf8")).toMatch(/<svg.*>oak</s)
})

describeWith(["dot"], "with Graphviz", () => {
  it("writes its formats, and leaves no file for one that it does not have", () => {
    const { reeve, home } = sandbox()
    reeve(["env", "-o", "a.rxt"])
    expect([
      reeve(["context", "a.rxt", "--wg", "a.png"]).status,
      reeve(["context", "a.rxt", "--wg", "a.nonsense"]).status
    ]).toEqual([0, 1])
    expect(readFileSync(`${home}/a.png`).subarray(1, 4).toString()).toBe("PNG")
    expect(readdirSync(home).filter((name) => name.includes("nonsense"))).toEqual([])
  })
})
