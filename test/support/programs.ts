import { spawnSync } from "node:child_process"
import { describe, it } from "vitest"
import { IS_QUICK } from "./quick.ts"

export const findProgram = (name) =>
  spawnSync("/bin/sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).stdout.trim()

const cannotRun = (title, note) =>
  it(title, (context) => {
    if (process.env.CI === "true") throw new Error(note)
    console.warn(`skipped "${title}": ${note}`)
    context.skip(note)
  })

/** A group of tests that is skipped, with a note, when a program is missing. Under CI=true it fails instead. */
export const describeWith = (programs, title, tests) => {
  if (IS_QUICK) return it.skipIf(IS_QUICK)(title, tests)
  const missing = programs.filter((name) => !findProgram(name))
  if (missing.length === 0) return describe(title, tests)
  cannotRun(title, `needs ${missing.join(" and ")}, which is not installed`)
}

/** The same for tests that act as other users, which only root can do. */
export const describeAsRoot = (programs, title, tests) =>
  IS_QUICK || process.getuid() === 0
    ? describeWith(programs, title, tests)
    : cannotRun(title, "needs root, to act as other users")
