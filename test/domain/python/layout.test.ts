import { expect, it } from "vitest"
import { viewAsPython, viewAsYaml } from "../../../src/domain/package/view.ts"
import { prettyLiteral } from "../../../src/domain/python/pretty.ts"
import { pythonJson } from "../../../src/domain/python/repr.ts"
import { dumpYaml } from "../../../src/domain/yaml/dump.ts"

const words = (count: number) => Array(count).fill("porcelain").join(" ")

it.each([
  [{ b: [[1, "2"], { y: null, x: [] }], a: { on: "" } }, "a:\n  'on': ''\nb:\n- - 1\n  - '2'\n- x: []\n  y: null"],
  [{ a: "it's\nso" }, "a: 'it''s\n\n  so'"],
  [{ a: "if é:\n  go" }, 'a: "if \\xE9:\\n  go"'],
  [{ a: words(10) }, `a: ${words(8)}\n  ${words(2)}`]
])("writes %j as PyYAML does", (value, text) => {
  expect(dumpYaml(value)).toBe(text)
})

it("breaks a long dict as pprint does", () => {
  expect(prettyLiteral({ b: words(9), a: [1] })).toBe(`{'a': [1],\n 'b': '${words(7)} '\n      '${words(2)}'}`)
})

it("writes JSON in ASCII, as Python does", () => {
  expect(pythonJson({ a: ["é", 1] })).toBe('{"a": ["\\u00e9", 1]}')
})

it("lays a definition out as rez does", () => {
  const portable = {
    data: { zeta: 1, alpha: 2, tools: ["a", "b"], uuid: null, name: "urn" },
    code: { commands: "def commands() -> None:\n    pass" }
  }
  expect(viewAsYaml(portable)).toBe("name: urn\n\ntools:\n- a\n- b\n\ncommands: pass\n\nzeta: 1\n\nalpha: 2\n")
  expect(viewAsPython(portable).split("\n\n").slice(2, 4)).toEqual([
    "tools = [\n    'a',\n    'b'\n]",
    "def commands():\n    pass"
  ])
})
