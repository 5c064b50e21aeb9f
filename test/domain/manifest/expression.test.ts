import { execFileSync } from "node:child_process"
import { expect, it } from "vitest"
import { platformNames, runAssignment, testCondition } from "../../../src/domain/manifest/expression.ts"
import { describeWith } from "../../support/programs.ts"
import { fc, samples } from "../../support/properties.ts"

const machine = { environment: { SITE: "North", EMPTY: "" }, platform: "linux", hostname: "farm01.studio" }
const names = { ...platformNames(machine), site: "north" }

it.each([
  ["os.environ.get('SITE') and not os.getenv('EMPTY', 'x')", true],
  ["sys.platform.startswith(('darwin', 'win')) or OSX", false],
  ["LINUX and os.environ['SITE'].lower() in ['north', 'south']", true],
  ["'GPU' in os.environ and os.environ['GPU'] == '1'", false],
  ["os.environ.get('GPU') is None and socket.gethostname().split('.')[0] != site", true],
  ["os.environ['GPU']", undefined],
  ["re.match('f', site)", undefined]
])("%s is %s with no Python", (code, expected) => expect(testCondition(code, names, machine)).toBe(expected))

it("assigns plain values only", () => {
  expect(runAssignment("a = site.upper()", names, machine).a).toBe("NORTH")
  for (const code of ["a == 1", "os = 1", "a = [os.environ]", "a = b = 1", "import x"])
    expect(runAssignment(code, names, machine)).toBeUndefined()
})

const EVALUATE = `import json, sys, types
os = types.SimpleNamespace(environ={"SITE": "North", "EMPTY": ""})
os.getenv, site, LINUX, OSX = os.environ.get, "north", True, False
def outcome(code):
    try:
        return bool(eval(code))
    except Exception:
        return "error"
print(json.dumps([outcome(code) for code in json.load(sys.stdin)]))`

describeWith(["python3"], "beside CPython", () => {
  it("never gives another answer", () => {
    const atom = fc.constantFrom(
      "''",
      "'north'",
      "'o'",
      "0",
      "1",
      "None",
      "True",
      "LINUX",
      "OSX",
      "site",
      "nosuch",
      "()",
      "('o',)",
      "[1, site]",
      "os.environ",
      "os.environ['SITE']",
      "os.getenv('EMPTY')",
      "os.environ.get('NO', 'o')"
    )
    const suffix = fc.constantFrom("", "", "", ".lower()", ".startswith('n')", ".split('o')", "[0]", ".strip(1)")
    const operator = fc.constantFrom("==", "!=", "in", "not in", "is", "is not", "and", "or", "and not", "<")
    const { expression } = fc.letrec((tie) => ({
      term: fc
        .tuple(
          fc.oneof(
            { maxDepth: 2 },
            atom,
            atom,
            tie("expression").map((inner) => `(${inner})`)
          ),
          suffix
        )
        .map((parts) => parts.join("")),
      expression: fc
        .tuple(
          fc.constantFrom("", "", "not "),
          tie("term"),
          fc.array(fc.tuple(operator, tie("term")), { maxLength: 2 })
        )
        .map((parts) => parts.flat(2).join(" ").trim())
    }))
    const answered = samples(expression, 6000)
      .map((code) => [code, testCondition(code, names, machine)])
      .filter(([, answer]) => answer !== undefined)
    const theirs = JSON.parse(
      execFileSync("python3", ["-W", "ignore", "-c", EVALUATE], {
        input: JSON.stringify(answered.map(([code]) => code))
      })
    )
    expect(answered.length).toBeGreaterThan(900)
    expect(answered.filter(([, answer], i) => answer !== theirs[i])).toEqual([])
  })
})
