import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { connect, createServer } from "node:net"
import { tmpdir, userInfo } from "node:os"
import { setTimeout as sleep } from "node:timers/promises"
import { onTestFinished } from "vitest"

export const freePort = async () => {
  const probe = createServer()
  await once(probe.listen(0, "127.0.0.1"), "listening")
  const { port } = probe.address()
  await once(probe.close(), "close")
  return port
}

export const untilListening = async (port, seconds = 10) => {
  for (let tries = 0; tries < seconds * 50; tries++) {
    const socket = connect(port, "127.0.0.1")
    if (
      await once(socket, "connect").then(
        () => socket.destroy(),
        () => false
      )
    )
      return
    await sleep(20)
  }
  throw new Error(`nothing listens on port ${port}`)
}

/** A real server on loopback, which lasts for the test. */
export const startMemcached = async (...options) => {
  const port = await freePort()
  const server = spawn(
    "memcached",
    ["-u", userInfo().username, "-l", "127.0.0.1", "-p", `${port}`, "-U", "0", ...options],
    {
      stdio: "ignore"
    }
  )
  onTestFinished(() => void server.kill("SIGKILL"))
  await untilListening(port)
  return { uri: `127.0.0.1:${port}`, server }
}

/** twemproxy on loopback, in front of a server of its own. */
export const startProxy = async () => {
  const behind = await startMemcached()
  const port = await freePort()
  const folder = mkdtempSync(`${tmpdir()}/reeve-proxy-`)
  writeFileSync(`${folder}/pool.yml`, `pool:\n  listen: 127.0.0.1:${port}\n  servers:\n    - ${behind.uri}:1\n`)
  const options = ["-c", `${folder}/pool.yml`, "-a", "127.0.0.1", "-s", `${await freePort()}`]
  const proxy = spawn("nutcracker", options, { stdio: "ignore" })
  onTestFinished(() => {
    proxy.kill("SIGKILL")
    rmSync(folder, { recursive: true })
  })
  await untilListening(port)
  return { uri: `127.0.0.1:${port}`, behind }
}
