import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import aws4 from "aws4"
import { freePort, untilListening } from "./memcached.ts"

export const WEED = "weed"

const PARTS = ["s3", "master", "volume", "filer"]
const KEYS = { accessKeyId: "STUDIO", secretAccessKey: "secret/of+the/tests" }
const IDENTITIES = [
  {
    name: "studio",
    credentials: [{ accessKey: KEYS.accessKeyId, secretKey: KEYS.secretAccessKey }],
    actions: ["Admin", "Read", "Write", "List"]
  },
  { name: "anonymous", actions: ["Read:public"] }
]

/** A real S3 server on loopback that checks signatures, with the buckets `studio` and `public`, which all may read. */
export const startSeaweedfs = async () => {
  const home = mkdtempSync(`${tmpdir()}/reeve-s3-`)
  writeFileSync(`${home}/s3.json`, JSON.stringify({ identities: IDENTITIES }))
  const names = PARTS.flatMap((part) => [`${part}.port`, `${part}.port.grpc`])
  const ports = new Set()
  while (ports.size < names.length) ports.add(await freePort())
  const portOf = (name) => [...ports][names.indexOf(name)]
  const options = [
    ...names.map((name) => `-${name}=${portOf(name)}`),
    ...["-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false", "-master.peers=none"],
    ...[`-dir=${home}`, "-volume.max=64", "-volume.minFreeSpace=0", "-master.volumeSizeLimitMB=4096"],
    ...["-s3", `-s3.config=${home}/s3.json`, "-s3.port.iceberg=0"],
    ...[`-s3.localSocket=${home}/s3.sock`, `-filer.localSocket=${home}/filer.sock`]
  ]
  const env = { PATH: process.env.PATH, HOME: home, TMPDIR: home }
  const server = spawn(WEED, ["server", ...options], { cwd: home, env, stdio: "ignore" })
  const ended = once(server, "exit")
  const stop = async () => {
    server.kill("SIGKILL")
    await ended
    rmSync(home, { recursive: true, force: true })
    // No option moves these.
    for (const part of PARTS) rmSync(`/tmp/seaweedfs-${part}-grpc-${portOf(`${part}.port.grpc`)}.sock`, { force: true })
  }
  const host = `127.0.0.1:${portOf("s3.port")}`
  try {
    await untilListening(portOf("s3.port"), 100)
    for (const path of ["/studio", "/public"]) {
      const request = aws4.sign({ service: "s3", region: "us-east-1", method: "PUT", host, path }, KEYS)
      const response = await fetch(`http://${host}${path}`, request)
      if (!response.ok) throw new Error(`cannot make the bucket ${path}: ${await response.text()}`)
      // A new server makes no volume by itself for 15 s. If this comes too early, the first write waits for that.
      await fetch(`http://127.0.0.1:${portOf("master.port")}/vol/grow?count=1&collection=${path.slice(1)}`)
    }
  } catch (error) {
    await stop()
    throw error
  }
  const environment = {
    AWS_ENDPOINT_URL: `http://${host}`,
    AWS_ACCESS_KEY_ID: KEYS.accessKeyId,
    AWS_SECRET_ACCESS_KEY: KEYS.secretAccessKey
  }
  return { environment, stop }
}
