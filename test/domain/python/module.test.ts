import { execFileSync } from "node:child_process"
import { expect, it } from "vitest"
import { firstComputedLine, readModule } from "../../../src/domain/python/module.ts"
import { describeWith } from "../../support/programs.ts"
import { fc, samples } from "../../support/properties.ts"

it("reads literals, a config scope and functions, and drops helpers", () => {
  const text = `"""About."""
name = 'oak'  # a remark
sizes = \\
    [1, (2,), {"a": None}]
def _helper(a, b):
    return ")"
with scope('config') as c:
    c.quiet = True
def commands():
    env.A = """
x"""
# outdented
    env.B = 1
`
  expect(readModule(text)).toEqual({
    name: "oak",
    sizes: [1, { $type: "tuple", items: [2] }, { a: null }],
    config: { quiet: true },
    commands: { $type: "code", late: false, line: 9, body: '\n    env.A = """\nx"""\n# outdented\n    env.B = 1\n' }
  })
})

it.each([
  "import os",
  "a = 1 + 1",
  "a = b = 1",
  'a = f"x"',
  'a = "\\N{BULLET}"',
  "a = 1, 2",
  "a = 010",
  "late = 1",
  "@early()\ndef a():\n    return 1",
  "def a(b=print()):\n    pass",
  "# coding: latin-1",
  `a = ${"[".repeat(100_000)}`
])("leaves case %# to CPython", (text) => {
  expect(readModule(text)).toBeUndefined()
})

it("names the first line that needs CPython", () => {
  expect(firstComputedLine('name = "oak"\r\n\r\nimport os\r\n')).toBe(3)
})

const RUN_ALL = `
import json, sys, warnings
warnings.simplefilter("ignore")
def plain(value):
    if isinstance(value, tuple): return {"$type": "tuple", "items": plain(list(value))}
    if isinstance(value, list): return [plain(item) for item in value]
    if isinstance(value, dict) and any(key.isdigit() for key in value):
        return {"$type": "pairs", "items": [[key, plain(item)] for key, item in value.items()]}
    if isinstance(value, dict): return {key: plain(item) for key, item in value.items()}
    return value
def run(text):
    names = {}
    try: exec(text, names)
    except Exception as error: return repr(error)
    return {name: plain(value) for name, value in names.items() if name[:2] != "__" and not callable(value)}
print(json.dumps([run(text) for text in json.load(sys.stdin)]))`

const stringPieces = [
  "a",
  " ",
  "é",
  "#",
  "\\n",
  "\\\\",
  "\\'",
  '\\"',
  "\\x41",
  "\\101",
  "\\u00e9",
  "\\d",
  "\\\n",
  "{",
  "]"
]
const string = fc
  .tuple(
    fc.constantFrom("", "", "r", "u"),
    fc.constantFrom("'", '"', '"""'),
    fc.array(fc.constantFrom(...stringPieces), { maxLength: 4 })
  )
  .map(([prefix, quote, pieces]) => prefix + quote + pieces.join("") + quote)
const { value } = fc.letrec((tie) => {
  const items = (item) =>
    fc
      .tuple(fc.array(item, { maxLength: 3 }), fc.constantFrom(",", ", ", ",\n", ", # x\n  "))
      .map(([all, comma]) => all.join(comma))
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("0", "12", "-3", "1.5", "True", "None"),
      string,
      fc.tuple(string, string).map((pair) => pair.join(" ")),
      items(tie("value")).map((text) => `[${text}]`),
      items(tie("value")).map((text) => `(${text})`),
      items(fc.tuple(fc.constantFrom("'k'", "'j'"), tie("value")).map((pair) => pair.join(": "))).map(
        (text) => `{${text}}`
      )
    )
  }
})
const statement = fc.oneof(
  fc
    .tuple(fc.constantFrom("a", "b", "__c"), fc.constantFrom(" = ", "=", " = \\\n  "), value)
    .map((parts) => parts.join("")),
  fc.constantFrom("", "  # remark", '"""doc"""')
)
const modules = fc
  .tuple(fc.array(statement, { maxLength: 4 }), fc.constantFrom("\n", "\r\n"))
  .map(([lines, end]) => lines.join(end))
// As rez installs them, which the reader takes by a shorter way.
const word = fc.constantFrom("'oak-1'", "''", "'a, b]'", "'#'", `'"'`, "'\\\\'", "'é'")
const listOf = (item) => fc.array(item, { maxLength: 3 }).map((all) => `[\n  ${all.join(",\n  ")}]`)
const installed = fc
  .array(fc.oneof(word, fc.constant("1600000000"), listOf(word), listOf(listOf(word))), { maxLength: 3 })
  .map((values) => values.map((text, i) => `a${i} = ${text}\n\n`).join(""))
const damaged = fc
  .tuple(fc.oneof(modules, installed), fc.nat(), fc.constantFrom("", ...`'"\\\n\t ,:=()[]{}#.-_ebrf0`))
  .map(([text, at, char]) => {
    const place = at % (text.length + 1)
    return text.slice(0, place) + char + text.slice(place + (at % 2))
  })

describeWith(["python3"], "beside CPython", () => {
  const agreesOn = (texts) => {
    const taken = texts.filter((text) => readModule(text))
    const theirs = JSON.parse(execFileSync("python3", ["-c", RUN_ALL], { input: JSON.stringify(taken) }).toString())
    for (const [i, text] of taken.entries())
      expect(JSON.parse(JSON.stringify(readModule(text))), text).toEqual(theirs[i])
    return taken.length
  }

  it("takes nearly all files of literals, and gives CPython's values", () => {
    expect(agreesOn(samples(modules, 1500))).toBeGreaterThan(1400)
  })

  it("takes every installed definition", () => {
    expect(agreesOn(samples(installed, 500))).toBe(500)
  })

  it("never takes a damaged file that CPython refuses or reads differently", () => {
    expect(agreesOn(samples(damaged, 5000))).toBeGreaterThan(1000)
  })
})
