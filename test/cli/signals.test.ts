import { spawn } from "node:child_process"
import { once } from "node:events"
import { existsSync, readdirSync, readFileSync } from "node:fs"
import { expect, it, vi } from "vitest"
import { describeWith } from "../support/programs.ts"
import { isRunning } from "../support/running.ts"
import { REEVE, sandbox } from "../support/sandbox.ts"

const loom = (rest) => `name = "loom"\nversion = "1"\n${rest}\n`
const building = (script) => ({ "package.py": loom('build_command = "sh {root}/make.sh"'), "make.sh": script })

/** Starts a build in a group of its own, and waits until it has written the pid of a descendant. */
const startBuild = async (files) => {
  const { home, env } = sandbox(files)
  const child = spawn(REEVE, ["build", "-i"], { cwd: home, env, detached: true })
  const ended = once(child, "exit")
  const read = (name) => readFileSync(`${home}/${name}`, "utf8")
  await vi.waitFor(() => expect(read("pid")).toMatch(/\n/), 20_000)
  return { home, child, ended, read, descendant: Number(read("pid")) }
}

it.each([
  ["SIGINT", "its group", -1],
  ["SIGINT", "its pid", 1],
  ["SIGTERM", "its pid", 1],
  ["SIGHUP", "its pid", 1]
])("%s to %s stops a build's descendants, runs the finalizers, and ends reeve", async (signal, _, sign) => {
  // The first has lost its parent, and like any background command it ignores Ctrl-C.
  const { home, child, ended, descendant } = await startBuild(building("(sleep 60 & echo $! >~/pid); sleep 60"))
  process.kill(sign * child.pid, signal)
  expect(await ended).toEqual([null, signal])
  expect([isRunning(descendant), readdirSync(`${home}/tmp`)]).toEqual([false, []])
})

it("waits for a build that tidies up, through more signals and with its output closed", async () => {
  const tidy = "touch ~/tidying; until [ -e ~/go ]; do sleep 0.02; done; echo done >~/tidied; exit"
  const { home, child, ended, read } = await startBuild(
    building(`exec 2>&-; trap '${tidy}' TERM; echo $$ >~/pid; while :; do sleep 0.02; done`)
  )
  child.stdout.destroy()
  child.stderr.destroy()
  child.kill("SIGTERM")
  await vi.waitFor(() => expect(existsSync(`${home}/tidying`)).toBe(true), 20_000)
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) child.kill(signal)
  spawn("touch", [`${home}/go`])
  expect(await ended).toEqual([null, "SIGTERM"])
  expect([read("tidied"), readdirSync(`${home}/tmp`)]).toEqual(["done\n", []])
})

it("kills a build that will not end", async () => {
  const { child, ended, descendant } = await startBuild(
    building("trap '' TERM; env -i sleep 60 & echo $! >~/pid; wait")
  )
  child.kill("SIGTERM")
  await ended
  expect(isRunning(descendant)).toBe(false)
})

describeWith(["python3"], "a signal during a package's Python", () =>
  it("stops what that has started", async () => {
    const code = "def pre_build_commands():\n    import os\n    os.system('echo $$ >~/pid; exec sleep 60')"
    const { child, ended, descendant } = await startBuild({ "package.py": loom(`build_command = "true"\n${code}`) })
    child.kill("SIGTERM")
    expect([await ended, isRunning(descendant)]).toEqual([[null, "SIGTERM"], false])
  })
)
