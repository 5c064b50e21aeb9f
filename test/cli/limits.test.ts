import { truncateSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { sandbox } from "../support/sandbox.ts"

it.each([
  ["packages/ink/1/package.py", ["resolve", "ink"]],
  [".rezconfig", ["resolve"]],
  ["a.rxt", ["context", "a.rxt"]],
  ["manifest.txt", ["lock"]]
])("refuses a huge %s by name", (path, args) => {
  const { home, reeve } = sandbox({ [path]: "" })
  truncateSync(`${home}/${path}`, 17 * 2 ** 20)
  expect(reeve(args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`~/${path}: it is larger than 16 MiB`)
  })
})

it("refuses a file that has no end", () => {
  expect(sandbox().reeve(["context", "/dev/zero"]).stderr).toContain("/dev/zero: it is larger than 16 MiB")
})

it.each([
  ["a.rxt", "", ["context", "a.rxt"]],
  ["packages/ink/1/package.yaml", "requires: ", ["resolve", "ink"]]
])("refuses deep nesting in %s by name", (path, start, args) => {
  for (const depth of [201, 100_000]) {
    const { stderr } = sandbox({ [path]: start + "[".repeat(depth) + "]".repeat(depth) }).reeve(args)
    expect(stderr).toMatch(new RegExp(`^error: ~/${path}.*nested more than 200 deep\nhint: .*\n$`))
  }
})

it("refuses an endless range", () => {
  expect(sandbox().reeve(["resolve", `ink-${"1|".repeat(6000)}2`]).stderr).toContain("longer than 10000 characters")
})

describeWith(["tar", "zip"], "an archive past the limit", () =>
  it.each(["tar czf big.tgz", "zip -qr big.zip"])("is refused after %s", (pack) => {
    const { run, reeve } = sandbox({ "share/a": "x".repeat(600), "share/b": "x".repeat(600) })
    run("sh", ["-c", `${pack} share`])
    const install = (most) => reeve(["install", pack.split(" ").at(-1)], { env: { REEVE_MAX_UNPACKED_BYTES: most } })
    expect(install("1000").stderr).toMatch(/big\.\w+: it unpacks to more than 1000 bytes/)
    expect(install("1200").status).toBe(0)
  })
)
