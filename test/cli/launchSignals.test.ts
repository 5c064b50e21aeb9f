import { spawn } from "node:child_process"
import { once } from "node:events"
import { readFileSync } from "node:fs"
import { expect, it, vi } from "vitest"
import { describeWith } from "../support/programs.ts"
import { isRunning } from "../support/running.ts"
import { commands, REEVE, ROOT, sandbox } from "../support/sandbox.ts"

const ENGINE = `#!/bin/sh
for signal in TERM INT USR1; do trap "echo $signal >>~/got; sleep 0.2; echo saved >>~/got; exit 7" $signal; done
echo $$ "$@" >~/started
while :; do sleep 0.02; done`

const kiln = () =>
  sandbox({
    "packages/kiln/1/bin/engine": ENGINE,
    "packages/kiln/1/package.py": `tools = ["bake"]\n${commands(
      'env.PATH.append("{root}/bin")',
      'alias("engine", "engine -q")',
      'alias("bake", "{root}/bin/engine --hot")',
      'alias("glaze", "bake twice")',
      'alias("fire", "cd /; {root}/bin/engine")'
    )}`
  })

const start = async ({ home, env }, program, args) => {
  const child = spawn(program, args, { cwd: home, env, detached: true, stdio: "ignore" })
  const ended = once(child, "exit")
  const read = (name) => readFileSync(`${home}/${name}`, "utf8")
  await vi.waitFor(() => expect(read("started")).toMatch(/\n/), 20_000)
  const [pid, ...words] = read("started").trim().split(" ")
  return { child, ended, read, pid: Number(pid), words: words.join(" ") }
}

for (const shell of ["bash", "sh", "zsh", "csh", "tcsh", "fish"]) {
  describeWith([shell], `a launch in ${shell}`, () => {
    const inKiln = ["env", "--shell", shell, "kiln"]

    it.each([
      [["--", "glaze", "a"], "--hot twice a"],
      [["--", "engine"], "-q"],
      [["-c", 'bake "$REZ_KILN_VERSION"'], "--hot 1"],
      [["-c", "$REZ_KILN_ROOT/bin/engine 1"], "1"],
      [["-c", "env engine 2"], "2"]
    ])("gives its process to the program of %j", async (args, expected) => {
      const { child, ended, pid, words } = await start(kiln(), REEVE, [...inKiln, ...args])
      process.kill(pid, "SIGTERM")
      expect([pid, words, await ended]).toEqual([child.pid, expected, [7, null]])
    })

    it.each([[["-c", "bake | cat; touch ~/got-on"]], [["--", "fire"]]])(
      "passes a signal on to the program of %j, and waits for it",
      async (args) => {
        const { child, ended, read } = await start(kiln(), REEVE, [...inKiln, ...args])
        child.kill("SIGTERM")
        expect([await ended, read("got")]).toEqual([[null, "SIGTERM"], "TERM\nsaved\n"])
      }
    )

    it("keeps the input, output and status of compound code", () => {
      const ran = kiln().reeve([...inKiln, "-c", "cat; sh -c 'echo e >&2'; exit 5"], { input: "in\n" })
      expect(ran).toEqual({ status: 5, stdout: "in\n", stderr: "e\n" })
    })
  })
}

it("gives its process to a suite's tool that is an alias", async () => {
  const box = kiln()
  box.reeve(["env", "kiln", "-o", "kiln.rxt"])
  box.reeve(["suite", "--create", "tools"])
  box.reeve(["suite", "tools", "--add", "kiln.rxt", "--context", "kiln"])
  const env = { ...box.env, PATH: `${ROOT}/dist/tools:${box.env.PATH}` }
  const { child, ended, pid } = await start({ ...box, env }, `${box.home}/tools/bin/bake`, [])
  process.kill(pid, "SIGTERM")
  expect([pid, await ended]).toEqual([child.pid, [7, null]])
})

it("does not repeat a signal that went to the whole group", async () => {
  const { child, ended, read } = await start(kiln(), REEVE, ["env", "kiln", "-c", "true; bake"])
  process.kill(-child.pid, "SIGINT")
  expect([await ended, read("got")]).toEqual([[7, null], "INT\nsaved\n"])
})

it.each([
  ["SIGKILL", ["-c", "bake; bake"]],
  ["SIGTERM", ["--new-session", "--", "bake"]]
])("leaves nothing running after %s to a launch with %j", async (signal, args) => {
  const { child, pid } = await start(kiln(), REEVE, ["env", "kiln", ...args])
  child.kill(signal)
  await vi.waitFor(() => expect(isRunning(pid)).toBe(false), 20_000)
})

it("leaves a program that compound code has put in the background", () => {
  const pid = Number(kiln().reeve(["env", "-c", "sleep 60 >/dev/null 2>&1 & echo $!"]).stdout)
  expect(isRunning(pid)).toBe(true)
  process.kill(pid)
})
