import { expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

const STUDIO = packages({ "clay-1": "", "sand-1": "", "pot-1": 'variants = [["clay"], ["sand"]]' })

const withContexts = async (requests: Record<string, string>) => {
  const machine = world(STUDIO)
  for (const [file, request] of Object.entries(requests)) await machine.reeve("env", ...request.split(" "), "-o", file)
  return async (line: string) => (await machine.reeve(...line.split(" "))).stdout
}

it("prints a context's lists one a line into a pipe", async () => {
  const printed = await withContexts({ "/a.rxt": "clay sand" })
  expect(await printed("context /a.rxt --req")).toBe("clay\nsand\n")
  expect(await printed("context /a.rxt --res")).toBe("clay-1\nsand-1\n")
})

it("prints the request of a context whose packages are gone", async () => {
  const saved = await world(STUDIO).reeve("env", "clay", "-o", "-")
  expect((await world({ "/a.rxt": saved.stdout }).reeve("context", "/a.rxt", "--req")).stdout).toBe("clay\n")
})

it("names the context's file in its shell code", async () => {
  const printed = await withContexts({ "/a.rxt": "clay" })
  expect(await printed("context /a.rxt -i -f bash")).toContain("export REZ_RXT_FILE=/a.rxt\n")
})

it("tells contexts apart by variant and by order", async () => {
  const printed = await withContexts({ "/a": "clay sand", "/b": "sand clay", "/c": "pot clay", "/d": "pot sand" })
  expect(await printed("context /a --diff /b")).toMatch(/clay-1 +clay-1 +\(another place in the order\)/)
  expect(await printed("context /c --diff /d")).toMatch(/pot-1\[0\] +pot-1\[1\] +\(another variant\)/)
  expect(await printed("context /a --diff /a")).toBe("")
})
