import { Effect, Either } from "effect"
import { expect, it } from "vitest"
import { archive, studio } from "../../src/harness.ts"
import * as api from "../../src/index.ts"
import { commands, ROOT, sandbox } from "../support/sandbox.ts"

it.each(["index", "harness"])("exports no name from %s by accident, and drops none", async (entry) => {
  expect(Object.keys(await import(`${ROOT}/dist/api/${entry}.js`)).sort()).toMatchSnapshot()
})

it("solves plain data, and explains a failure", () => {
  const packages = [
    { name: "lang", version: "2" },
    { name: "lang", version: "3" },
    { name: "ink", version: "1", requires: [".gpu-1"], variants: [["lang-2"], ["lang-3"]] }
  ]
  expect(Either.getOrThrow(api.solve(packages, ["ink", "lang<3"]))).toEqual({
    packages: [
      { name: "lang", version: "2", variant: null },
      { name: "ink", version: "1", variant: 0 }
    ],
    ephemerals: [".gpu-1"]
  })
  expect(Either.merge(api.solve(packages, ["inc"]))).toMatchObject({
    _tag: "ResolveFailed",
    message: expect.stringContaining("inc")
  })
  expect(Either.merge(api.solve(packages, ["a b"]))).toBeInstanceOf(api.InvalidText)
})

it("plans links for plain data", () => {
  const trees = [
    { name: "a", root: "/a", files: ["bin/x", "doc/deep/y"] },
    { name: "b", root: "/b", files: ["bin/x", "bin/z"] }
  ]
  expect(api.planLinks(trees)).toEqual({
    folders: ["bin"],
    links: [
      ["doc", "/a/doc"],
      ["bin/z", "/b/bin/z"],
      ["bin/x", "/a/bin/x"]
    ],
    conflicts: [{ path: "bin/x", winner: "a", loser: "b" }]
  })
})

it("makes a key, publishes with it, and prunes", async () => {
  const site = studio({ packages: { "ink-1": "", "ink-2": "" } })
  expect(await site.reeve.makeRemoteKey("key")).toMatch(/^ed25519:/)
  const publish = (options) => site.reeve.publishRemote("/www", "key", options)
  expect(await publish({ patterns: ["ink-1"] })).toEqual([{ name: "ink", version: "1", outcome: "added" }])
  expect(await publish()).toEqual([{ name: "ink", version: "2", outcome: "added" }])
  expect(await site.reeve.pruneRemote("/www")).toEqual([])
  const removed = await site.reeve.pruneRemote("/www", { days: 0 })
  expect(removed.map((path) => path.split("/")[0])).toEqual(["history", "indexes", "shards"])
  await expect(site.reeve.pruneRemote("/www", { days: -1 })).rejects.toMatchObject({ code: "invalid-value" })
})

it.each([
  ["/www", "https://example.test/packages"],
  ["s3://studio/packages", "s3://studio/packages"]
])("publishes to %s, reads that at %s, and takes it offline", async (destination, address) => {
  const site = studio({ packages: { "ink-1": "", "pen-1": "" } })
  site.write("/home/artist/.rezconfig", `remote_trusted_keys: ["${await site.reeve.makeRemoteKey("key")}"]`)
  await site.reeve.publishRemote(destination, "key")
  if (destination !== address) site.serve(address, destination)
  const resolve = (name) => site.command("resolve", "--ni", "--paths", address, name)
  expect(await resolve("ink")).toMatchObject({ status: 0, stderr: "" })
  site.offline(address)
  expect(await resolve("ink")).toMatchObject({ status: 0, stderr: expect.stringContaining("out of reach") })
  expect(await resolve("pen")).toMatchObject({ status: 1, stderr: expect.stringContaining(`error: ${address}`) })
  site.offline(address, false)
  expect(await resolve("pen")).toMatchObject({ status: 0, stderr: "" })
})

it("resolves, saves, loads, searches and gives an environment, with typed errors", async () => {
  const site = studio({
    packages: { "ink-1": commands('env.K = "{version}"', 'unsetenv("OLD")'), "ink-2": "" },
    environment: { OLD: "1", KEPT: "1" }
  })
  await site.reeve.saveContext(await site.reeve.resolve(["ink-1"]), "a.rxt")
  const loaded = await site.reeve.loadContext("a.rxt")
  expect(loaded).toEqual({
    request: ["ink-1"],
    packages: [{ name: "ink", version: "1", variant: null, root: "/site/ink/1" }],
    ephemerals: []
  })
  const { K, OLD, KEPT } = await site.reeve.environmentOf(loaded)
  expect([K, OLD, KEPT]).toEqual(["1", undefined, "1"])
  expect(await site.reeve.search("i*", { latest: true })).toEqual([{ name: "ink", version: "2" }])
  await expect(site.reeve.run({ ...loaded }, ["x"])).rejects.toBeInstanceOf(api.Refusal)
  await expect(site.reeve.run(loaded, ["absent"])).rejects.toBeInstanceOf(api.ProcessError)
  const recovered = Effect.catchTag(api.resolve(["ink-3"]), "ResolveFailed", ({ hint }) => Effect.succeed(hint))
  expect(await Effect.runPromise(Effect.provide(recovered, site.layer))).toContain("ink-2")
})

it("installs and links from git and URLs in memory, and can borrow the real Python", async () => {
  const site = studio({
    packages: { "lang-2": "requires = [name for name in []]" },
    repositories: { "https://code.example/pen.git": { "bin/pen": "pen" } },
    urls: { "https://files.example/ink.tgz": archive({ "share/ink": "ink" }), "https://files.example/gone.tgz": 404 },
    python: true
  })
  const { prefix, members } = await site.reeve.link(
    "show",
    ["git+https://code.example/pen.git", "https://files.example/ink.tgz", "rez:lang"],
    { home: "/vee" }
  )
  expect([site.read(`${prefix}/bin/pen`), site.read(`${prefix}/share/ink`), members.map(({ name }) => name)]).toEqual([
    "pen",
    "ink",
    ["pen", "ink", "rez:lang"]
  ])
  const failing = site.reeve.install(["https://files.example/gone.tgz"])
  await expect(failing).rejects.toThrow("404")
  await expect(failing).rejects.toMatchObject({ _tag: "InstallFailed", failures: [{ cause: { _tag: "HttpError" } }] })
})

it("runs a program on the real machine, through a shell only when the commands need one", () => {
  const { run } = sandbox({
    "packages/ink/1/package.py": commands("env.K = str(1 + 1)"),
    "packages/pen/1/package.py": commands('alias("greet", "echo hello")')
  })
  const code = `import { createReeve } from "${ROOT}/dist/api/index.js"
    const reeve = createReeve()
    for (const [name, ...argv] of [["ink", "printenv", "K"], ["pen", "greet", "$K"]])
      process.stdout.write((await reeve.run(await reeve.resolve([name]), argv)).stdout)`
  expect(run(process.execPath, ["--input-type=module", "-e", code])).toEqual({
    status: 0,
    stdout: "2\nhello $K\n",
    stderr: ""
  })
})
