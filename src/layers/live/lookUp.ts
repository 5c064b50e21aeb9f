// Node's own look-up of a name cannot be given up: even `process.exit` waits for it. One in a child can be.
import { existsSync } from "node:fs"
import type { LookupFunction } from "node:net"

const GETENT = "/usr/bin/getent"
const IN_NODE = `require("dns").lookup(process.argv[1], { all: true }, (_, all = []) => {
  for (const { address } of all) console.log(address)
})`

/** Answers as the system's resolver does, until `signal` is aborted. */
export const lookUpUntil =
  (signal: AbortSignal): LookupFunction =>
  (name, { all }, answer) => {
    const { execFile } = process.getBuiltinModule("node:child_process")
    const { isIP } = process.getBuiltinModule("node:net")
    const [program, ...args] = existsSync(GETENT) ? [GETENT, "ahosts"] : [process.execPath, "-e", IN_NODE]
    execFile(program as string, [...args, "--", name], { signal, killSignal: "SIGKILL" }, (_, text) => {
      const found = [...new Set(text.match(/^\S+/gm))].map((address) => ({ address, family: isIP(address) }))
      const [first] = found
      if (!first) answer(new Error(`the name ${name} was not found`), "")
      else if (all) answer(null, found)
      else answer(null, first.address, first.family)
    })
  }
