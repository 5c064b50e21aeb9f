import { expect, it } from "vitest"
import { commands } from "../../support/sandbox.ts"
import { packages, world } from "../../support/world.ts"

const exportsOf = (script, name) => script.split("\n").filter((line) => line.startsWith(`export ${name}=`))

it("describes the context in REZ_ variables and hands over to the shell", async () => {
  const { reeve, launches, contextScript } = world(packages({ "oak.x-1.2": "" }))
  expect((await reeve("env", "oak.x", ".a.b-1+", "--", "true")).status).toBe(0)
  expect(launches).toEqual([
    { argv: ["/bin/bash", "/tmp/reeve_context_v1_desk_1000_1/launch.sh"], environ: {}, forwarded: 0 }
  ])
  expect(contextScript().split("\n")).toEqual(
    expect.arrayContaining([
      "export REZ_USED_REQUEST='oak.x .a.b-1+'",
      "export REZ_OAK_X_ROOT=/site/oak.x/1.2",
      "export REZ_OAK_X_PATCH_VERSION=''",
      "export REZ_EPH_A_B_REQUEST=1+",
      "unset REZ_USED_LOCAL_RESOLVE",
      "export REZ_SHELL_INTERACTIVE=0"
    ])
  )
})

it("runs the three phases in order, and shows Python what native commands did before it", async () => {
  const python = function* ({ scripts: [{ step }] }) {
    const { value } = yield { ask: "variable", args: ["K"], progress: { step, operations: [] } }
    return {
      step,
      operations: [[step, { op: "set", name: "K", value: [[true, `saw:${value}`]] }]],
      environ: { A: "b" },
      fault: null
    }
  }
  const { reeve, launches, contextScript } = world(
    packages({
      "oak-1": `post_commands = 'env.K = "last"'\n${commands('env.K = "$K,oak"')}`,
      "elm-1": `pre_commands = 'env.K = "first"'\n${commands("env.K = free(python)")}`
    }),
    { python }
  )
  await reeve("env", "oak", "elm", "-c", "true")
  expect(exportsOf(contextScript(), "K").filter((_, i) => i !== 1)).toEqual([
    'export K="first"',
    "export K=saw:first,oak",
    'export K="last"'
  ])
  expect(launches[0].environ).toEqual({ A: "b" })
})

it("names the commands that need a missing Python, and leaves no files", async () => {
  const { reeve, launches, disk } = world(packages({ "oak-1": `\n${commands("import os")}` }))
  expect(await reeve("env", "oak", "--", "true")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("/site/oak/1/package.py, line 2")
  })
  expect([launches, [...disk.node("/tmp").names]]).toEqual([[], []])
})

it("ends PATH with the system's folders, inherited suites and reeve's tools", async () => {
  const { reeve, contextScript } = world(
    { "/suite/suite.yaml": "" },
    { environment: { PATH: "/other/bin:/suite/bin:/bin" } }
  )
  await reeve("env", "--", "true")
  expect(exportsOf(contextScript(), "PATH").map((line) => line.replace(/.*[=:]/, ""))).toEqual([
    "/usr/bin",
    "/bin",
    "/suite/bin",
    "/opt/reeve/dist/tools"
  ])
})

it("removes a context's files once its process has gone and a day has passed", async () => {
  const { reeve, disk } = world({}, { running: [2] })
  const twoDaysAgo = Date.now() - 2 * 86_400_000
  const folders = {
    desk_1_old: twoDaysAgo,
    desk_2_running: twoDaysAgo,
    desk_3_recent: Date.now(),
    farm_4_elsewhere: twoDaysAgo,
    desk_5_started: twoDaysAgo
  }
  for (const [name, modified] of Object.entries(folders))
    disk.put(`/tmp/reeve_context_v1_${name}/context.rxt`, "", modified)
  disk.put("/tmp/reeve_context_v1_desk_5_started/started.pid", "2", twoDaysAgo)
  await reeve("env", "--", "true")
  expect([...disk.node("/tmp").names].map((name) => name.split("_").at(-1))).toEqual([
    "running",
    "recent",
    "elsewhere",
    "started",
    "1"
  ])
})

it("writes shims, again over its own, but never over another file", async () => {
  const { reeve, disk } = world({ "/real/rez-env": "rez's own" })
  expect([(await reeve("shims", "bin")).status, (await reeve("shims", "bin")).status]).toEqual([0, 0])
  expect(disk.text("/shot/bin/rez-env")).toContain('/opt/reeve/bin/reeve env "$@"')
  expect(await reeve("shims", "/real")).toMatchObject({ status: 1, stderr: expect.stringContaining("/real/rez-env") })
  expect([[...disk.node("/real").names], disk.text("/real/rez-env")]).toEqual([["rez-env"], "rez's own"])
})
