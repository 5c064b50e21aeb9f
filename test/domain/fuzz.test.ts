// Seeded mutations of good input. Each parser must give a value or an error of its own, and never throw.
import { describe, expect, it } from "vitest"
import * as yaml from "yaml"
import { fillFields } from "../../src/domain/build/fill.ts"
import { fromPep440, rangeOfSpecifier } from "../../src/domain/build/wheels.ts"
import { readCachedResolve } from "../../src/domain/cache/cachedResolve.ts"
import { readVariable } from "../../src/domain/config/variables.ts"
import { readRxt } from "../../src/domain/context/rxt.ts"
import { decodeText } from "../../src/domain/encoding/decode.ts"
import { readRxtGraph } from "../../src/domain/graph/rxtGraph.ts"
import { runAssignment, testCondition } from "../../src/domain/manifest/expression.ts"
import { readLockText } from "../../src/domain/manifest/lockFile.ts"
import { parseManifest } from "../../src/domain/manifest/manifest.ts"
import { parseServer } from "../../src/domain/memcached/servers.ts"
import { parseRule } from "../../src/domain/package/filter.ts"
import { parseTime } from "../../src/domain/package/time.ts"
import { functionSource, readModule } from "../../src/domain/python/module.ts"
import { fromGlob, fromPythonRegex } from "../../src/domain/python/patterns.ts"
import { parseRequirement } from "../../src/domain/requirement/requirement.ts"
import { expandWildcards } from "../../src/domain/requirement/wildcards.ts"
import { convertShellLines } from "../../src/domain/rex/shellLines.ts"
import { readStraightLine } from "../../src/domain/rex/straightLine.ts"
import { writeScript } from "../../src/domain/shell/script.ts"
import { parseRelocation } from "../../src/domain/source/relocation.ts"
import { versionOf } from "../../src/domain/version/version.ts"
import { readYaml } from "../../src/domain/yaml/yaml.ts"
import { fc, samples } from "../support/properties.ts"
import { IS_QUICK } from "../support/quick.ts"
import { packages, world } from "../support/world.ts"

const VARIANT = {
  package: { name: "ink", version: versionOf("1.2"), base: "/b" },
  index: null,
  subpath: null,
  root: "/r"
}
const MACHINE = { environment: { A: "1" }, hostname: "desk", platform: "linux" }
const DEFINITION = `name = "ink"\nrequires = ['a-1', "b"]  # c\nd = {1: (2.5, None), "k": r'\\x'}\n@late()\ndef tools():\n    return ["""x\ny"""]\nwith scope("config") as c:\n    c.a = [1]\n`

const stored = async (path, ...line) => {
  const machine = world({ ...packages({ "ink-1": 'requires = [".e-1"]' }), "/shot/manifest.txt": "rez:ink" })
  await machine.reeve(...line)
  return machine.disk.text(path)
}
const RXT = await stored("/shot/a.rxt", "env", "ink", "--exclude", "*.dev", "-o", "a.rxt")

const PARSERS = {
  request: ["~maya-1.2+<3|==4|5..6|>7,<=8", parseRequirement],
  wildcard: ["maya-1.*+<**", (text) => expandWildcards(text, [versionOf("1.2")])],
  rule: ["glob(*.d[!a]v) regex(a+) after(ink:15)", (text) => text.split(" ").map(parseRule)],
  time: ["-2.5h", (text) => parseTime(text, { now: 1e9, secondsAt: Date.parse })],
  pattern: ["(?P<a>\\d+)[^x-z]*\\Z", (text) => [fromGlob(text), fromPythonRegex(text)]],
  definition: [DEFINITION, (text) => [readModule(text), functionSource(text, 5)]],
  commands: [
    'env.A.append("{root}/$B")\nalias("a", literal("b"))\nenv["C"] = 1',
    (text) => readStraightLine(text, VARIANT)
  ],
  "rez 1 commands": [
    "export A=$A:!ROOT!/b\nalias x='y'",
    (text) => convertShellLines(text.split("\n"), VARIANT, "me", {})
  ],
  "shell value": [
    `a$B\${C:h}\`d\`$(e (f))`,
    (text) =>
      ["sh", "zsh", "csh", "fish"].map((shell) =>
        writeScript(shell, [{ op: "set", name: "A", value: [[false, text]] }])
      )
  ],
  yaml: ["a: &x [1.0, 'b']\nc: {d: *x}\ne: |\n  f\n", (text) => readYaml(yaml, "f", text)],
  manifest: [
    `Version: 1\nA=$B:@\n% if LINUX\ngit+git@h:a/b.git -V v1 \\\n -e 'C=1,D=2' --requires 'x>=1,<2;y:abi==4' -p a=1\n% else\nhttps://h/a.tgz#md5=${"0".repeat(32)}\n% endif\nrez:ink-1\npypi:a[b] -V '>=1'`,
    (text) => parseManifest("f", text, "new")
  ],
  condition: [
    "not (os.environ.get('A', '') in ('1', \"2\") and sys.platform.startswith('l'))",
    (text) => [testCondition(text, {}, MACHINE), runAssignment(`x = ${text}`, {}, MACHINE)]
  ],
  relocation: ["SELF,!/a:$ORIGIN/b", parseRelocation],
  server: ["inet6:[::1]:11211", parseServer],
  variable: [
    "a:1,b:c",
    (text) => ["pairs", "number", "json"].map((form) => readVariable({ REZ_X: text, REZ_X_JSON: text }, "x", form))
  ],
  specifier: [">=1!2.0rc1,!=2.5.*,~=2.1+a", (text) => [rangeOfSpecifier(text), fromPep440(text)]],
  fields: [`{a.b} {{c}} \${d}`, (text) => fillFields(text, { a: { b: [1] } })],
  context: [RXT, (text) => [readRxt("f", text), readCachedResolve(text)]],
  graph: [JSON.parse(RXT).graph, readRxtGraph],
  lock: [await stored("/shot/reeve.lock", "lock"), (text) => readLockText("f", text)],
  bytes: ["\xff\xfea\0b\0", (text) => decodeText("f", Buffer.from(text, "latin1"))]
}

const PIECES = [
  ..."\"'\\()[]{}<>|,.:;-+=*!~#%$@` \t\r\n\x019_é\ufeff\ud800",
  "'''",
  "__proto__",
  "constructor",
  "9".repeat(400),
  "(".repeat(20_000),
  "not ".repeat(20_000)
]
const edit = fc.tuple(fc.nat(), fc.nat(6), fc.oneof(fc.constantFrom("", ...PIECES), fc.nat()))
/** A number stands for a copy of another part of the text. */
const mutated = (good, edits) =>
  edits.reduce((text, [where, length, piece]) => {
    const at = where % (text.length + 1)
    return (
      text.slice(0, at) +
      (typeof piece === "number" ? good.substr(piece % good.length, 12) : piece) +
      text.slice(at + length)
    )
  }, good)

describe.each(Object.keys(PARSERS))("the parser of a %s", (name) =>
  it("never throws", () => {
    const [good, parse] = PARSERS[name]
    for (const edits of samples(
      fc.array(edit, { maxLength: 4 }),
      Number(process.env.FUZZ_RUNS ?? (IS_QUICK ? 40 : 300))
    )) {
      const text = mutated(good, edits)
      expect(() => parse(text), JSON.stringify(text.slice(0, 300))).not.toThrow()
    }
  })
)
