// A remote repository on loopback, with a delay on each request. Measuring memory needs GNU time.
import { execFile } from "node:child_process"
import { randomBytes } from "node:crypto"
import { once } from "node:events"
import { appendFileSync, createReadStream, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs"
import { createServer } from "node:http"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { promisify } from "node:util"

const DELAY = 30
const PAYLOAD_MEGABYTES = 2048
const run = promisify(execFile)

async function serve(folder) {
  const asked = { requests: 0, bytes: 0 }
  const server = createServer(async (request, response) => {
    await sleep(DELAY)
    const file = join(folder, request.url)
    asked.requests++
    if (!existsSync(file)) return response.writeHead(404).end()
    const { size } = statSync(file)
    asked.bytes += size
    createReadStream(file).pipe(response.writeHead(200, { "content-length": size }))
  })
  await once(server.listen(0, "127.0.0.1"), "listening")
  return { server, asked, url: `http://127.0.0.1:${server.address().port}` }
}

function writeVersion(repository, name, version) {
  mkdirSync(join(repository, name, version), { recursive: true })
  writeFileSync(join(repository, name, version, "package.py"), `name = "${name}"\nversion = "${version}"\n`)
  return join(repository, name, version)
}

export async function measureRemote({ reeve, studio, requests, scratch, newEnvironment, median }) {
  const [www, key, publisher] = [join(scratch, "www"), join(scratch, "key"), newEnvironment()]
  const { server, asked, url } = await serve(www)
  const trusted = (await run(reeve, ["remote", "keygen", key], { env: publisher })).stdout.trim()
  const newReader = () => ({ ...newEnvironment(), REZ_REMOTE_TRUSTED_KEYS: trusted })
  const timed = async (args, env) => {
    Object.assign(asked, { requests: 0, bytes: 0 })
    const start = performance.now()
    const { stdout } = await run(reeve, args, { env })
    return { milliseconds: performance.now() - start, stdout, ...asked }
  }
  const repeated = async (count, measure) => {
    const runs = []
    for (let i = 0; i < count; i++) runs.push(await measure(i))
    return runs
  }
  const show = (label, runs) => {
    const time = median(runs.map(({ milliseconds }) => milliseconds))
    const { requests: count, bytes } = runs.at(-1)
    console.log(
      `${label.padEnd(44)} ${time.toFixed(0).padStart(7)} ms ${`${count}`.padStart(5)} requests ${bytes} bytes`
    )
  }
  const publish = (repository, to) => timed(["remote", "publish", "--paths", repository, "--key", key, to], publisher)
  // Caches do not trust files that have only just been written.
  await sleep(2100)
  show("remote: the first publish", [await publish(studio, www)])

  const resolving = (request, path) => ["resolve", "--ni", "--paths", path, ...request]
  let chosen
  for (const request of requests) {
    const size = (await timed(resolving(request, studio), publisher)).stdout.trim().split("\n").length
    chosen = { request, size }
    if (size >= 100) break
  }
  const cold = await repeated(3, () => timed(resolving(chosen.request, url), newReader()))
  show(`remote: cold resolve, ${chosen.size} packages`, cold)

  const launching = (path) => ["env", "--ni", "--paths", path, ...chosen.request, "--", "true"]
  const [near, far] = [newReader(), newReader()]
  await timed(launching(studio), near)
  show("remote: cold launch", [await timed(launching(url), far)])
  const pairs = await repeated(21, async () => [await timed(launching(studio), near), await timed(launching(url), far)])
  for (const [i, label] of ["a local warm launch", "remote: warm launch"].entries())
    show(
      label,
      pairs.map((pair) => pair[i])
    )

  const family = chosen.request.at(-1)
  const afterRelease = await repeated(3, async (i) => {
    writeVersion(studio, family, `0.${i}`)
    return [await publish(studio, www), await timed(launching(url), far)]
  })
  for (const [i, label] of ["remote: publishing one new version", "remote: the launch after it"].entries())
    show(
      label,
      afterRelease.map((pair) => pair[i])
    )
  for (const i of afterRelease.keys()) rmSync(join(studio, family, `0.${i}`), { recursive: true })

  const large = join(scratch, "large")
  const blob = join(writeVersion(large, "large", "1"), "blob")
  const piece = randomBytes(2 ** 24)
  for (let written = 0; written < PAYLOAD_MEGABYTES; written += 16) appendFileSync(blob, piece)
  await publish(large, join(www, "large"))
  rmSync(large, { recursive: true })
  const fetching = ["-f", "%e %M", reeve, "env", "--ni", "--paths", `${url}/large`, "large", "--", "true"]
  const [seconds, kilobytes] = (await run("/usr/bin/time", fetching, { env: newReader() })).stderr.trim().split(" ")
  console.log(
    `remote: a payload of ${PAYLOAD_MEGABYTES} MB arrives in ${seconds} s and ${(kilobytes / 1024).toFixed(0)} MB of memory`
  )
  server.close()
}
