import { spawnSync } from "node:child_process"
import * as fs from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { fileURLToPath } from "node:url"
import { onTestFinished } from "vitest"
import { getCurrentTest } from "vitest/suite"
import { IS_QUICK } from "./quick.ts"

export const ROOT = fileURLToPath(new URL("../..", import.meta.url)).replace(/\/$/, "")
export const REEVE = join(ROOT, "bin/reeve")

/** The text of a definition whose commands are `lines`. */
export const commands = (...lines) => `def commands():\n${lines.map((line) => `    ${line}\n`).join("")}`

/** A real home folder, removed after the test, with `bin/reeve` to run in it. Paths are relative to it. */
export const sandbox = (files = {}) => {
  if (IS_QUICK) getCurrentTest().context.skip()
  const home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "reeve-test-x")))
  onTestFinished(() => fs.rmSync(home, { recursive: true, force: true }))
  const write = (path, content) => {
    fs.mkdirSync(dirname(join(home, path)), { recursive: true })
    fs.writeFileSync(join(home, path), content, { mode: String(content).startsWith("#!") ? 0o755 : 0o644 })
  }
  for (const [path, content] of Object.entries(files)) write(path, content)
  fs.mkdirSync(join(home, "tmp"))
  const env = {
    HOME: home,
    TMPDIR: join(home, "tmp"),
    PATH: `/usr/bin:/bin:${process.env.PATH}`,
    LANG: "C.UTF-8",
    USER: "artist"
  }
  const run = (program, args, options = {}) => {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd: home,
      encoding: "utf8",
      ...options,
      env: { ...env, ...options.env }
    })
    return { status, stdout: stdout.replaceAll(home, "~"), stderr: stderr.replaceAll(home, "~") }
  }
  return { home, env, write, run, reeve: (args, options) => run(REEVE, args, options) }
}
