// Starts `reeve ui` and Chromium, for the tests, the benchmark and the manual's screenshots.
import { execFileSync, spawn } from "node:child_process"
import { once } from "node:events"
import { createInterface } from "node:readline"
import { text } from "node:stream/consumers"
import { chromium } from "playwright-core"

export const startChromium = () =>
  chromium.launch({
    executablePath: execFileSync("/bin/sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: "gpu quic background-networking component-update sync".split(" ").map((name) => `--disable-${name}`)
  })

/** Settles once the address is printed. `stop` is Ctrl-C, and gives how the server ended. */
export async function startUi([program, ...args], options) {
  const child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] })
  const ending = Promise.all([text(child.stderr), once(child, "exit")])
  const stop = async () => {
    child.kill("SIGINT")
    const [stderr, [status, signal]] = await ending
    return { status, signal, stderr }
  }
  for await (const address of createInterface({ input: child.stdout })) {
    const { origin, port, searchParams } = new URL(address)
    return { address, origin, port, token: searchParams.get("token"), pid: child.pid, stop }
  }
  throw new Error(`reeve ui did not start: ${(await ending)[0]}`)
}
