import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { commands, sandbox } from "../../support/sandbox.ts"
import { packages, world } from "../../support/world.ts"

const STUDIO = packages({
  "clay-1.9": "timestamp = 100",
  "clay-1.10": `timestamp = 200\nhas_plugins = True\ntools = ["knead"]\n${commands('env.L.append("clay")')}`,
  "glaze-1": `plugin_for = ["clay"]\nrequires = ["clay"]\ntools = ["knead"]\nhelp = [["Guide", "{root}/guide.html"]]\n${commands('env.L.prepend("glaze")')}`,
  "pot-2.0.1": 'variants = [["glaze"], ["!clay"]]',
  "mould-1": 'private_build_requires = ["clay"]\ntools = 5'
})
const printed = async (machine, ...args) =>
  (await machine.reeve(...args)).stdout.replace(/ {2,}/g, "|").trim().split("\n")

it.each([
  ["search", ["clay", "glaze", "mould", "pot"]],
  ["search clay", ["clay-1.9", "clay-1.10"]],
  ["search *l* -l", ["clay-1.10", "glaze-1", "mould-1"]],
  ["search clay --before 150", ["clay-1.9"]],
  ["search pot -t variant -f {index}:{subpath}:{unknown}", ["0:glaze:{unknown}", "1:!clay:{unknown}"]],
  ["search glaze -f {qual}:{requires}:{uuid}", ["glaze-1:clay:"]],
  ["search -e", [expect.stringMatching(/^mould-1: .*line 2: tools: expected a list/)]],
  ["depends clay", ["#0: clay", "#1: glaze", "#2: pot"]],
  ["depends clay -p -d 1 -q", ["clay", "glaze mould"]],
  ["plugins clay", ["glaze"]],
  ["help glaze", ["/site/glaze/1/guide.html"]],
  ["view clay-1.9 -b -a", ["name: clay", "", "version: '1.9'", "", "timestamp: 100", "", "base: /site/clay/1.9"]],
  ["search pot -t variant -f {version.major}:{requires}:{variant_requires:>6}", ["2:glaze: glaze", "2:!clay: !clay"]],
  ["search glaze -f {v}:{req}", ["{v}:clay"]],
  ["plugins glaze", [""]],
  ["search pot -f {root}:{ind}", ["{root}:{ind}"]],
  [
    "status clay",
    ["'clay' is a package. The latest version is:", "Package:|clay-1.10", "Path:|/site/clay/1.10/package.py"]
  ]
])("reeve %s", async (line, lines) => {
  expect(await printed(world(STUDIO), ...line.split(" "))).toEqual(lines)
})

it.each([
  "search absent",
  "depends clya",
  "view clay-3",
  "plugins absent",
  "help pot",
  "help glaze 2",
  "diff clay",
  "status absent",
  "yaml2py"
])("reeve %s fails with a message", async (line) => {
  expect(await world(STUDIO).reeve(...line.split(" "))).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/^error: (?!.*fault in reeve)/s)
  })
})

it("says which package put each entry in a variable, and which tools clash", async () => {
  const machine = world(STUDIO, { environment: { L: "outer" } })
  await machine.reeve("env", "glaze", "-o", "a.rxt")
  expect((await printed(machine, "context", "a.rxt", "--var", "L")).slice(2)).toEqual([
    "glaze|glaze-1|prepend",
    "clay|clay-1.10|append",
    "outer|inherited|inherited|(overridden)"
  ])
  expect((await printed(machine, "context", "a.rxt", "-t")).slice(2)).toEqual([
    "knead|clay-1.10|(in conflict)",
    "knead|glaze-1|(in conflict)"
  ])
})

it("patches a context, within a rank, and compares two", async () => {
  const machine = world({ ...STUDIO, ...packages({ "pot-2.0.2": "", "pot-2.1.0": "" }) })
  await machine.reeve("env", "pot", "clay", "--exclude", "pot-2.0.2+", "-o", "a.rxt")
  await machine.reeve("env", "-i", "a.rxt", "-p", "clay-1.9", "--patch-rank", "3", "-o", "b.rxt")
  expect(await printed(machine, "context", "b.rxt", "--req")).toEqual(["pot", "clay-1.9", "~pot<2.0_"])
  expect((await printed(machine, "context", "a.rxt", "--diff", "b.rxt")).slice(2)).toEqual([
    "pot-2.0.1|pot-2.0.2|(+1 versions)",
    "clay-1.10|clay-1.9|(-1 versions)",
    "glaze-1|-|"
  ])
})

it("writes definitions that mean what the originals do", () => {
  const tricky = `name = "kiln"\nif True:\n    @late()\n    def tools():\n        return ["""a\nb"""[:1]]\ndef commands():\n    # note\n    env.K = ("x"\n"y")\nheat = {1: (2,), "s": "it's"}\n`
  const box = sandbox({
    "packages/kiln/1/package.py": tricky,
    "package.yaml": "name: clay\nversion: '1.0'\ncommands: |\n  env.C = '{version}'\n"
  })
  box.write("copy/kiln/1/package.py", box.reeve(["view", "kiln", "-b", "-f", "py"]).stdout)
  box.write("copy/clay/1.0/package.py", box.reeve(["yaml2py"]).stdout)
  expect(box.reeve(["search", "kiln", "--paths", "copy", "-f", "{tools} {heat}"]).stdout).toBe(
    `a {1: (2,), 's': "it's"}\n`
  )
  expect(box.reeve(["env", "kiln", "clay", "--paths", "copy", "--", "printenv", "K", "C"]).stdout).toBe("xy\n1.0\n")
})

describeWith(["git"], "diff", () =>
  it("shows the sources of two releases", () => {
    const box = sandbox()
    const commit = (text) => {
      box.write("source/file", text)
      const script =
        "cd source; git init -q; git add .; git -c user.name=a -c user.email=a@example.com commit -qm x; git rev-parse HEAD"
      return box.run("sh", ["-c", script]).stdout.trim()
    }
    for (const version of ["1", "2"])
      box.write(
        `packages/kiln/${version}/package.py`,
        `revision = {"commit": "${commit(`v${version}\n`)}", "fetch_url": "${box.home}/source"}`
      )
    expect(box.reeve(["diff", "kiln"])).toMatchObject({ status: 0, stdout: expect.stringContaining("-v1\n+v2") })
  })
)

it("names what it reads with -v", async () => {
  expect((await world(STUDIO).reeve("view", "glaze", "-v")).stderr).toContain("read /site/glaze/1/package.py")
})
