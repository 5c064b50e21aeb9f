import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdirSync } from "node:fs"
import { text } from "node:stream/consumers"
import { setTimeout as sleep } from "node:timers/promises"
import { expect, onTestFinished } from "vitest"
import { ROOT, sandbox } from "./sandbox.ts"

export const until = async (isSo) => {
  for (let waited = 0; !isSo(); waited += 20) {
    if (waited > 30_000) throw new Error(`it never came about: ${isSo}`)
    await sleep(20)
  }
}

/** A sandbox whose engine, if one is started, ends with the test. `shell` runs bash code with `reeve` on PATH. */
export const withRuntime = (files = {}) => {
  const box = sandbox(files)
  mkdirSync(`${box.home}/run`)
  Object.assign(box.env, { XDG_RUNTIME_DIR: `${box.home}/run`, PATH: `${ROOT}/bin:${box.env.PATH}` })
  onTestFinished(() => void box.reeve(["engine", "stop"]))
  const status = () => {
    const answer = box.reeve(["engine", "status", "--json"])
    return answer.status === 0 ? JSON.parse(answer.stdout) : undefined
  }
  const shell = (code, env = {}) => box.run("/bin/bash", ["--norc", "-c", code], { env, maxBuffer: Infinity })
  const inBackground = (code) => {
    const child = spawn("/bin/bash", ["-c", code], { cwd: box.home, env: box.env, stdio: ["ignore", "pipe", "pipe"] })
    onTestFinished(() => void child.kill("SIGKILL"))
    const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")])
    return { child, outcome: ended.then(([stdout, stderr, [status]]) => ({ status, stdout, stderr })) }
  }
  const start = (env = {}) => {
    expect(box.reeve(["engine", "start"], { env })).toMatchObject({ status: 0, stderr: "" })
    return status().pid
  }
  return { ...box, status, shell, inBackground, start }
}
