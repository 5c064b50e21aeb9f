import { spawn } from "node:child_process"
import { once } from "node:events"
import { connect, createServer } from "node:net"
import { userInfo } from "node:os"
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
export const startMemcached = async () => {
  const port = await freePort()
  const server = spawn("memcached", ["-u", userInfo().username, "-l", "127.0.0.1", "-p", `${port}`, "-U", "0"], {
    stdio: "ignore"
  })
  onTestFinished(() => void server.kill("SIGKILL"))
  await untilListening(port)
  return { uri: `127.0.0.1:${port}`, server }
}
