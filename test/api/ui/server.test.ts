import { once } from "node:events"
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs"
import { createServer, request } from "node:http"
import { expect, it, onTestFinished } from "vitest"
import { journalNameFor } from "../../../src/domain/package/ownership.ts"
import { until } from "../../support/engine.ts"
import { describeWith } from "../../support/programs.ts"
import { REEVE, ROOT } from "../../support/sandbox.ts"
import { HANGING, serving, studioBox } from "../../support/ui.ts"

const send = ({ port }, path, headers = {}, method = "GET") =>
  new Promise((resolve, reject) => {
    const sent = request({ host: "127.0.0.1", port, path, headers, method }, (response) => resolve(response.resume()))
    sent.on("error", reject).end()
  })

it("answers only those who have the token or its cookie, under its own name and from its own page", async () => {
  const ui = await serving(studioBox())
  expect(ui.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[\da-f]{48}$/)
  const { headers } = await send(ui, `/?token=${ui.token}`)
  const cookie = `reeve-ui-${ui.port}=${ui.token}`
  expect(headers["set-cookie"]).toEqual([`${cookie}; Path=/; HttpOnly; SameSite=Strict`])
  expect(headers["content-security-policy"]).toMatch(
    /^default-src 'none'; script-src 'self'; .*frame-ancestors 'none'$/
  )
  const withToken = `/api/site?token=${ui.token}`
  for (const [status, path, given, method] of [
    [401, "/"],
    [401, "/main.js"],
    [401, "/api/site"],
    [401, "/api/site?token=wrong"],
    [401, "/api/site", { cookie: `reeve-ui-${ui.port}=${"0".repeat(48)}` }],
    [401, "/api/site", { cookie: `reeve-ui-1=${ui.token}` }],
    [403, withToken, { host: `other.example:${ui.port}` }],
    [403, withToken, { origin: "http://other.example" }],
    [403, withToken, { origin: "null" }],
    [403, "/api/site", { cookie, origin: "http://127.0.0.1:1" }],
    [403, "/api/site", { cookie, "sec-fetch-site": "same-site" }],
    [405, withToken, {}, "POST"],
    [404, "/../package.json", { cookie }],
    [404, "/api/constructor", { cookie }],
    [200, "/api/site", { cookie, origin: ui.origin }],
    [200, "/compare", { cookie, host: `localhost:${ui.port}` }]
  ]) {
    const response = await send(ui, path, given, method)
    expect([path, given, response.statusCode]).toEqual([path, given, status])
    if (status === 401 || status === 403) expect(response.headers["set-cookie"]).toBeUndefined()
  }
})

it.skipIf(!existsSync("/proc/net/tcp"))("listens on loopback only", async () => {
  const { port } = await serving(studioBox())
  const listening = new RegExp(` (\\w+):${Number(port).toString(16).padStart(4, "0")} \\S+ 0A `, "gi")
  const tables = ["tcp", "tcp6"].map((name) => `/proc/net/${name}`).filter(existsSync)
  const found = tables.flatMap((file) => [...readFileSync(file, "utf8").matchAll(listening)].map(([, host]) => host))
  expect(found).toEqual(["0100007F"])
})

it("says what is wrong with a port or a context, and does not start", async () => {
  const box = studioBox({ "bad.rxt": "{" })
  const { port } = await serving(box)
  for (const [args, status, message] of [
    [["--port", port], 1, `error: cannot listen on port ${port}: it is in use\nhint: give another --port`],
    ...["70000", "1.5", "web", ""].map((text) => [["--port", text], 2, `from 0 to 65535, not '${text}'`]),
    [["gone.rxt"], 1, "~/gone.rxt"],
    [["bad.rxt"], 1, "~/bad.rxt"],
    [["tmp"], 1, "tmp is not a regular file"],
    [["-"], 1, "- is not a regular file"]
  ])
    expect(box.reeve(["ui", ...args], { timeout: 30_000 })).toEqual({
      status,
      stdout: "",
      stderr: expect.stringContaining(message)
    })
})

it("opens the address in the user's browser, also as rez-gui", async () => {
  const box = studioBox({ browser: '#!/bin/sh\necho "$1" >part && mv part opened\n' }, { BROWSER: "./browser" })
  box.reeve(["shims", "shims"])
  const ui = await serving(box, [], [`${box.home}/shims/rez-gui`])
  await until(() => existsSync(`${box.home}/opened`))
  expect(readFileSync(`${box.home}/opened`, "utf8")).toBe(`${ui.address}\n`)
})

it.each([
  [{}, "No display or browser was found"],
  [{ BROWSER: "absent --new-tab" }, "The browser absent was not found"]
])("goes on without a browser, and ends at Ctrl-C: %j", async (variables, reason) => {
  const ui = await serving(studioBox({}, variables), [], [REEVE, "-v", "ui"])
  expect((await ui.ask("complete", { word: "sk" })).value).toEqual(["sketch", "sketch-1.0"])
  expect(await ui.stop()).toEqual({
    status: null,
    signal: "SIGINT",
    stderr: `${reason}, so open the address yourself.\nPress Ctrl-C to stop.\n\nreeve ui has stopped.\n`
  })
})

it("is in no bundle that a launch loads", () => {
  const holds = (bundle) => readFileSync(`${ROOT}/dist/${bundle}.cjs`, "utf8").includes("content-security-policy")
  expect(["env", "all", "ui"].filter(holds)).toEqual(["ui"])
})

it("shows a release, an edit and a change of settings at the next request", async () => {
  const box = studioBox({ "repo/tool/1/package.py": 'requires = ["canvas-1"]' })
  const { ask } = await serving(box)
  const resolved = async () =>
    (await ask("resolve", { request: "tool" })).value.members.map(({ name, version }) => `${name}-${version}`)
  expect(await resolved()).toEqual(["canvas-1.4.0", "tool-1"])
  box.write("repo/tool/2/package.py", 'requires = ["canvas-2"]')
  expect(await resolved()).toEqual(["canvas-2.1.0", "tool-2"])
  expect((await ask("families", { search: "too" })).value.rows).toMatchObject([{ latest: "2", versions: 2 }])
  box.write("repo/tool/2/package.py", 'requires = ["canvas-1"]')
  expect(await resolved()).toEqual(["canvas-1.4.0", "tool-2"])
  box.write(".rezconfig", 'package_filter: [{excludes: ["tool-2"]}]')
  expect(await resolved()).toEqual(["canvas-1.4.0", "tool-1"])
})

it("searches by part of a name, by glob and by range, a page at a time", async () => {
  const { ask } = await serving(studioBox({ "repo/litter/notes.txt": "" }))
  const found = async (search, rows = "") => {
    const { value } = await ask("families", { search, rows })
    return [value.total, ...value.rows.map(({ name, latest }) => `${name}-${latest}`)]
  }
  expect(await found("R")).toEqual([3, "render-5.0", "brushes-3.2", "filters-0.9"])
  expect(await found("*s", "2")).toEqual([3, "brushes-3.2", "canvas-2.1.0"])
  expect(await found("canvas<2")).toEqual([1, "canvas-1.4.0"])
  expect((await ask("families", { search: "canvas-+-" })).problem.message).toContain("not a valid")
})

it.each([
  [{ request: "canvas-2 sketch" }, "reeve env canvas-1.4.0 sketch"],
  [{ request: "skech" }, "reeve env sketch"],
  [{ request: "sketch", exclude: "canvas-1*" }, "reeve env sketch --exclude 'canvas-1*' --include canvas"],
  [{ request: "late", time: "2020-01-01" }, "reeve env late"],
  [{ request: "alien" }, "reeve env alien --no-implicit"],
  [{ request: "plugin" }, "REZ_ERROR_ON_MISSING_VARIANT_REQUIRES=0 reeve env plugin"]
])("applies the hint for %j, to give a command that works", async (source, commandLine) => {
  const box = studioBox({
    "repo/late/1/package.py": "timestamp = 1700000000",
    "repo/platform/other/package.py": "",
    "repo/alien/1/package.py": 'requires = ["platform-other"]',
    "repo/plugin/1/package.py": 'variants = [["canvas"], ["zzz"]]'
  })
  const { ask } = await serving(box)
  const { mended } = (await ask("resolve", source)).value.failure
  const { value } = await ask("resolve", mended)
  expect([value.failure, value.commandLine]).toEqual([undefined, commandLine])
  expect(box.run("/bin/bash", ["-c", `PATH=${ROOT}/bin:$PATH; ${commandLine} -- true`]).status).toBe(0)
})

it("runs no command of a package, and tells no broker of what it resolves", async () => {
  const box = studioBox(
    { "repo/tool/1/package.py": 'def commands():\n    command("touch ~/ran")\n    env.TOOL = "on"' },
    { REZ_CONTEXT_TRACKING_HOST: "127.0.0.1:not-a-port" }
  )
  const { ask } = await serving(box)
  const { value, warnings } = await ask("variables", { request: "tool" })
  expect(value).toContainEqual({ name: "TOOL", entries: [{ value: "on", from: "tool-1", how: "set" }], overridden: [] })
  expect([warnings, existsSync(`${box.home}/ran`), readdirSync(`${box.home}/tmp`)]).toEqual([[], false, []])
  expect(box.reeve(["resolve", "tool"]).stderr).toContain("no context is tracked")
})

it("leaves an unfinished change for a command to undo", async () => {
  const box = studioBox({ "repo/tool/1/package.py": "" })
  const journal = `${box.home}/repo/tool/${journalNameFor("1", "")}`
  mkdirSync(journal)
  const { warnings } = await (await serving(box)).ask("resolve", { request: "tool" })
  expect([warnings, existsSync(journal)]).toEqual([[expect.stringContaining("a change was cut short")], true])
  box.reeve(["resolve", "tool"])
  expect(existsSync(journal)).toBe(false)
})

it("shows a remote package and its variables without downloading its files", async () => {
  const box = studioBox()
  box.env.REZ_REMOTE_TRUSTED_KEYS = box.reeve(["remote", "keygen", "key"]).stdout.trim()
  expect(box.reeve(["remote", "publish", "web", "--key", "key", "--paths", `${ROOT}/examples/studio`]).status).toBe(0)
  const asked = []
  const web = createServer(({ url }, response) => {
    asked.push(url)
    response.end(readFileSync(`${box.home}/web${url}`))
  }).listen(0, "127.0.0.1")
  onTestFinished(() => void web.close())
  await once(web, "listening")
  box.env.REZ_PACKAGES_PATH = `http://127.0.0.1:${web.address().port}`
  const { ask } = await serving(box)
  expect((await ask("families", { search: "ske" })).value.rows).toMatchObject([{ name: "sketch", latest: "1.0" }])
  expect((await ask("package", { name: "sketch" })).value.text).toContain("SKETCH_VERSION")
  expect((await ask("variables", { request: "sketch" })).value.map(({ name }) => name)).toContain("SKETCH_VERSION")
  expect(asked.filter((url) => url.includes("payloads"))).toEqual([])
})

describeWith(["python3"], "a definition that hangs", () => {
  it("holds up no list, and ends with the server", async () => {
    const box = studioBox({ "repo/stuck/1/package.py": HANGING })
    const ui = await serving(box)
    const waiting = ui.ask("resolve", { request: "stuck" }).catch(() => "dropped")
    await until(() => existsSync(`${box.home}/hung`))
    expect((await ui.ask("families", { search: "stuck" })).value.total).toBe(1)
    // The pipe of standard error closes only once Python has gone too.
    expect((await ui.stop()).signal).toBe("SIGINT")
    expect(await waiting).toBe("dropped")
  })
})
