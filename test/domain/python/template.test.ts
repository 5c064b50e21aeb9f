import { expect, it } from "vitest"
import { fillFields } from "../../../src/domain/build/fill.ts"
import { fieldsOf, fillAll, fillKnown } from "../../../src/domain/python/template.ts"
import { fieldsIn, fillFormat } from "../../../src/domain/query/fields.ts"

const lookUp = ({ name }) => (name === "a" ? "{a}}" : undefined)

it("parses each part of a field", () => {
  const steps = [
    { kind: "attribute", key: "b" },
    { kind: "item", key: "c.d:e" },
    { kind: "attribute", key: "f" }
  ]
  expect(fieldsOf("{{x}} {a.b[c.d:e].f!r:*^9} {g}")).toEqual([
    { name: "a", steps, conversion: "r", spec: "*^9" },
    { name: "g", steps: [] }
  ])
})

it.each([
  ["{a} {{a}} {{{a}}}", "{a}} {a} {{a}}}", true],
  ["{a} {b.c:>3}", "{a}} {b.c:>3}", false],
  ["{", "{", false],
  ["} {} {a b} {a!x}", "} {} {a b} {a!x}", false]
])("fills %s", (template, text, isWhole) => {
  expect([fillKnown(template, lookUp), fillAll(template, lookUp)]).toEqual([text, isWhole ? text : undefined])
})

it("leaves the shell's braces in a build command", () => {
  const shell = `\${HOME} \${A:-\${B:-x}} {1..3} {a,b}`
  expect(fillFields(`{p.list} ${shell}`, { p: { list: ["x", "y"] } })).toBe(`x y ${shell}`)
})

it("pads the fields of a search format, where a brace needs no doubling", () => {
  const format = "{{name}} {name:>4}|{name:4}|{other} {name:^4} {uri.x}"
  expect(fieldsIn(format)).toEqual(["name", "name", "name", "other"])
  expect(fillFormat(format, new Map([["name", "oak"]]))).toBe("{oak}  oak|oak |{other} {name:^4} {uri.x}")
})
