import { readdirSync, readFileSync } from "node:fs"
import { Effect, Exit } from "effect"
import ts from "typescript"
import { expect, it } from "vitest"
import { ERROR_CODES } from "../../src/domain/errors/codes.ts"
import { studio } from "../../src/harness.ts"
import { FsError } from "../../src/services/Fs.ts"
import { markUnread, usingSettings } from "../../src/workflows/site/settings/unread.ts"
import { ROOT } from "../support/sandbox.ts"

const { command, reeve } = studio({ packages: { "oak-1": "" } })

it.each([
  ["config --json editr", "name-not-found", 1],
  ["view --js elm", "package-not-found", 1],
  ["context --json", "no-context", 1],
  ["context --json absent.rxt", "ENOENT", 1],
  ["resolve --json oak-1+<", "invalid-text", 1],
  ["resolve --json oak !oak", "resolve-failed", 1],
  ["resolve --json elm", "resolve-failed", 1],
  ["search --json --nope", "usage", 2],
  ["view --json", "usage", 2]
])("gives the code of `%s` in one JSON document", async (line, code, expected) => {
  const { status, stdout, stderr } = await command(...line.split(" "))
  const failure = JSON.parse(stdout)
  expect([status, failure.code]).toEqual([expected, code])
  expect(stderr).toContain(failure.message)
})

it.each([
  ["search --json elm", "[]\n"],
  ["view elm", ""],
  ["view -- --json", ""],
  ["env --json", ""]
])("adds no JSON to `%s`", async (line, printed) => {
  expect(await command(...line.split(" "))).toMatchObject({ stdout: printed, stderr: expect.stringMatching(/^error/) })
})

it("rejects a promise with an error that has a code", async () => {
  await expect(reeve.resolve(["elm"])).rejects.toMatchObject({ code: "resolve-failed" })
  await expect(reeve.search("oak-1+<")).rejects.toMatchObject({ code: "invalid-text" })
  await expect(reeve.resolve(undefined)).rejects.toMatchObject({ code: "internal" })
})

it("makes a failure of the use of an unread setting, and of no other defect", () => {
  const settings = {}
  const error = new FsError({ action: "read", path: "/absent.yaml", code: "ENOENT" })
  const other = new FsError({ action: "read", path: "/other", code: "ENOENT" })
  markUnread(settings, "tmpdir", error)
  expect(Effect.runSync(Effect.flip(usingSettings(Effect.sync(() => settings.tmpdir))))).toBe(error)
  expect(Effect.runSyncExit(usingSettings(Effect.die(other)))).toEqual(Exit.die(other))
})

it("names a code in each Refusal", () => {
  const refusals = []
  for (const file of readdirSync(`${ROOT}/src`, { recursive: true }).filter((name) => name.endsWith(".ts"))) {
    const source = ts.createSourceFile(file, readFileSync(`${ROOT}/src/${file}`, "utf8"), ts.ScriptTarget.Latest)
    const visit = (node) => {
      if (ts.isNewExpression(node) && node.expression.text === "Refusal")
        refusals.push({ file, hasCode: node.arguments[0].properties?.some(({ name }) => name?.text === "code") })
      ts.forEachChild(node, visit)
    }
    visit(source)
  }
  expect(refusals).not.toEqual([])
  expect(refusals.filter(({ hasCode }) => !hasCode)).toEqual([])
})

it("documents every code", async () => {
  const path = `${ROOT}/docs/errors.md`
  const [before] = readFileSync(path, "utf8").split(/(?<=\|---\|\n)/)
  const rows = Object.keys(ERROR_CODES)
    .sort()
    .map((code) => `| \`${code}\` | ${ERROR_CODES[code]} |\n`)
  await expect(before + rows.join("")).toMatchFileSnapshot(path)
})
