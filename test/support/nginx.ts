import { spawn } from "node:child_process"
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir, userInfo } from "node:os"
import { onTestFinished } from "vitest"
import { freePort, untilListening } from "./memcached.ts"

export const NGINX = "/usr/sbin/nginx"

/** A real server on loopback, which lasts for the test. `directives` go into its `server` block. */
export const startNginx = async (folder, directives = "") => {
  const [port, own] = [await freePort(), mkdtempSync(`${tmpdir()}/reeve-nginx-`)]
  const isSecure = directives.includes("ssl_certificate")
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${own};`)
  writeFileSync(
    `${own}/nginx.conf`,
    `daemon off; master_process off; user ${userInfo().username}; pid ${own}/pid; events {}
    http {
      ${temporary.join(" ")}
      log_format short '$connection $status $request_uri'; access_log ${own}/log short;
      server { listen 127.0.0.1:${port} ${isSecure ? "ssl" : ""}; root ${folder}; ${directives} }
    }`
  )
  const server = spawn(NGINX, ["-p", own, "-e", `${own}/errors`, "-c", `${own}/nginx.conf`], { stdio: "ignore" })
  onTestFinished(() => {
    server.kill("SIGKILL")
    rmSync(own, { recursive: true })
  })
  await untilListening(port)
  return {
    url: `${isSecure ? "https" : "http"}://127.0.0.1:${port}`,
    /** The number of the connection that each request came on. */
    connections: () => readFileSync(`${own}/log`, "utf8").match(/^\d+/gm) ?? []
  }
}
