import { expect, it } from "vitest"
import { sandbox } from "../support/sandbox.ts"
import { packages, world } from "../support/world.ts"

const site = (more = {}) => world(packages({ "ink-1": "", ...more }))

it.each([
  ["upgarde", "did you mean upgrade?"],
  ["repo clnoe", "did you mean repo clone?"],
  ["env --no-locl", "did you mean --no-local?"],
  ["cp --destpath", "did you mean --dest-path?"],
  ["env --zzzzzz", "see reeve env --help"]
])("answers %s with the hint: %s", async (line, hint) => {
  const { status, stderr } = await site().reeve(...line.split(" "))
  expect([status, stderr.split("\n")[1]]).toEqual([2, `hint: ${hint}`])
})

it("gives a command's help, unless a package of that name has some", async () => {
  const { reeve } = site({ "lock-1": 'help = "https://docs.example/lock"', "gc-1": "" })
  for (const name of ["upgrade", "gc", "repo add", "repo"])
    expect((await reeve("help", ...name.split(" "))).stdout).toBe((await reeve(...name.split(" "), "--help")).stdout)
  expect((await reeve("help", "lock", "-e")).stdout).toContain("https://docs.example/lock")
  expect((await reeve("help", "nothing")).stderr).toContain("no package matches nothing")
})

it.each(["resolve pen", "resolve ink-2", "search pen", "view pen"])(
  "names a missing repository after %s",
  async (line) => {
    const { stderr } = await site().reeve(...line.split(" "), "--paths", "/site:/unmounted:/home/artist/packages")
    expect(stderr).toContain("the search path has /unmounted, which does not exist")
  }
)

it("says nothing of a missing repository when all is found", async () =>
  expect((await site().reeve("resolve", "ink", "--paths", "/unmounted:/site")).stderr).toBe(""))

it("takes --debug on either side of the command, without spoiling an abbreviation", async () => {
  const { reeve } = site()
  for (const line of ["--debug view pen", "view pen --debug"])
    expect((await reeve(...line.split(" "))).stderr).toMatch(/^debug: .*"code":"package-not-found"/m)
  expect((await reeve("-v", "search", "ink")).stdout).toBe("ink-1\n")
  expect((await reeve("cp", "ink", "--de", "/far", "--allow-empty")).status).toBe(0)
})

it("gives a full disk a hint of its own", async () => {
  const { reeve, disk } = site()
  disk.faults.set("/shot/a.rxt", "ENOSPC")
  expect((await reeve("env", "ink", "-o", "a.rxt")).stderr).toContain("hint: make room")
})

it("launches after a leading option, and reads a date in the local time zone", () => {
  const { reeve } = sandbox({
    "packages/ink/1/package.py": "timestamp = 1",
    "packages/ink/2/package.py": "timestamp = 1709251300"
  })
  const line = ["--debug", "env", "ink", "-t", "2024-03-01", "--", "printenv", "REZ_INK_VERSION"]
  expect(["UTC", "PST8"].map((TZ) => reeve(line, { env: { TZ } }).stdout)).toEqual(["1\n", "2\n"])
})
