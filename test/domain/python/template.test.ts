import { expect, it } from "vitest"
import { fillFields } from "../../../src/domain/build/fill.ts"
import { fieldsOf, fillAll, fillKnown } from "../../../src/domain/python/template.ts"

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

const FIELDS = {
  name: "oak",
  version: "3.1.4",
  n: 1234567,
  half: 2.5,
  none: null,
  p: { version: "7-b", by: ["al", "bo"] }
}

it.each([
  ["{version.major}.{version.minor}.{version.patch} {version[1]} {p.version.minor}", "3.1.4 1 b"],
  ["{name:>4}|{name:4}|{name:*^6}|{name:.2}|{name!r:>6}|{{name}}", " oak|oak |*oak**|oa| 'oak'|{name}"],
  [
    "{n:,} {n:#x} {n:+010d} {n:.2e} {half:.0f} {half:6.2f} {half:.0%}",
    "1,234,567 0x12d687 +001234567 1.23e+06 2   2.50 250%"
  ],
  ["{p[by]} {p.by[1]} {name[0]} <{none}>", "al bo bo o <>"],
  ["{p.version.patch} {name.major} {name:d} {p.by[2]} {constructor}", undefined]
])("formats %s as Python does", (template, text = template) => {
  expect(fillFields(template, FIELDS)).toBe(text)
})
