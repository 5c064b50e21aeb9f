// A render farm in small: launches with empty homes, against two memcached servers of which one dies half way.
import { execFile, spawn, spawnSync } from "node:child_process"
import { once } from "node:events"
import { rmSync } from "node:fs"
import { createServer } from "node:net"
import { userInfo } from "node:os"
import { setTimeout as sleep } from "node:timers/promises"
import { promisify } from "node:util"

const LAUNCHES = 500
const AT_ONCE = 2

async function startServer() {
  const probe = createServer()
  await once(probe.listen(0, "127.0.0.1"), "listening")
  const { port } = probe.address()
  await once(probe.close(), "close")
  const server = spawn("memcached", ["-u", userInfo().username, "-l", "127.0.0.1", "-p", `${port}`, "-U", "0"], {
    stdio: "ignore"
  })
  process.on("exit", () => server.kill())
  server.unref()
  return { uri: `127.0.0.1:${port}`, server }
}

export async function measureFarm({ reeve, studio, requests, newEnvironment, median }) {
  if (spawnSync("memcached", ["-V"]).error) return console.log("farm: not measured, since memcached is not installed")
  const servers = [await startServer(), await startServer()]
  const run = async (args, uris = servers.map(({ uri }) => uri).join(",")) => {
    const env = { ...newEnvironment(), REZ_MEMCACHED_URI: uris, REZ_DEBUG_RESOLVE_MEMCACHE: "1" }
    const start = performance.now()
    const result = await promisify(execFile)(reeve, args, { env }).catch((error) => error)
    rmSync(env.HOME, { recursive: true })
    return { ...result, milliseconds: performance.now() - start }
  }
  const launch = (request, ...options) =>
    run(["env", "--ni", "--paths", studio, ...request, ...options, "--", "printenv", "REZ_USED_RESOLVE"])
  const shows = requests.filter((_, i) => i % 12 === 5)
  const right = []
  for (const request of shows) right.push((await launch(request, "--no-cache")).stdout)
  // A file that has just been written is not trusted.
  await sleep(2100)

  const results = []
  const half = async (first) => {
    let next = first
    const work = async () => {
      for (let i = next++; i < first + LAUNCHES / 2; i = next++) results[i] = await launch(shows[i % shows.length])
    }
    await Promise.all(Array.from({ length: AT_ONCE }, work))
  }
  await half(0)
  const { stdout: stats } = await run(["memcache", "--stats"])
  const total = (name) =>
    [...stats.matchAll(new RegExp(` ${name}: '(\\d+)'`, "g"))].reduce((sum, [, count]) => sum + Number(count), 0)
  servers[0].server.kill("SIGKILL")
  await half(LAUNCHES / 2)

  const bad = results.filter(({ code, stdout }, i) => code || stdout !== right[i % shows.length]).length
  const sizes = right.map((text) => text.split(" ").length)
  console.log(
    `farm: ${LAUNCHES} launches of ${shows.length} requests, of ${Math.min(...sizes)} to ${Math.max(...sizes)} packages; ${bad} failed or wrong`
  )
  for (const [label, part] of [
    ["two servers", results.slice(0, LAUNCHES / 2)],
    ["one killed", results.slice(LAUNCHES / 2)]
  ]) {
    const hits = part.filter(({ stderr }) => stderr.includes("in memcached: used")).length
    const times = part.map(({ milliseconds }) => milliseconds)
    console.log(
      `  ${label}: ${hits} of ${part.length} from memcached; median ${median(times).toFixed(0)} ms, slowest ${Math.max(...times).toFixed(0)} ms`
    )
  }
  const each = (name) => total(name) / (LAUNCHES / 2)
  console.log(
    `  each launch: ${each("cmd_get").toFixed(1)} gets, ${(each("bytes_written") / 1024).toFixed(0)} KiB; ${(total("bytes") / 1024).toFixed(0)} KiB stored in all`
  )
  if (bad > 0) process.exitCode = 1
}
