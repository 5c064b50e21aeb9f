import { expect, it } from "vitest"
import { Interpreter } from "../../../src/domain/rex/interpreter.ts"
import { convertShellLines } from "../../../src/domain/rex/shellLines.ts"
import { readStraightLine } from "../../../src/domain/rex/straightLine.ts"
import { versionOf } from "../../../src/domain/version/version.ts"

const variant = { package: { name: "oak", version: versionOf("2.05"), base: "/r$x/oak" }, root: "/r$x/oak/v" }

const after = (operations, settings = {}) => {
  const interpreter = new Interpreter({
    parent: { K: "old", x: "wrong" },
    settings: { parent_variables: [], all_parent_variables: false, env_var_separators: { TAGS: ";" }, ...settings },
    homeOf: (user) => (user === "" ? "/home" : undefined),
    repositories: ["/r$x"]
  })
  for (const operation of operations) interpreter.apply(operation)
  return interpreter
}
const running = (code, settings) => after(readStraightLine(code, variant), settings)

it.each([
  ['env.K.append("a")\nenv.K.prepend("b")', "b:a"],
  ['env.K = "new:$K"', "new:old"],
  ['env.K.unset()\nappendenv("K", "a")', "a"],
  ['unsetenv("K")', undefined],
  ['env["K"] = literal("$K {root} ~")', "$K {root} ~"],
  ['env.K = "{root} {this.name}-{version.minor}-{version.patch} {{x}}"', "/r$x/oak/v oak-05-None {x}"],
  ['env.K = "$K{version}"', "old2.05"],
  ['env.K = "~/a"\nenv.K.append("~/b")\nenv.K.append("~nobody")', "/home/a:/home/b:~nobody"],
  ['env.TAGS.append("a")\nenv.TAGS.append(7)\nresetenv("K", "$TAGS")', "a;7"]
])("%j leaves K as %j", (code, value) => {
  expect(running(code).get("K")).toBe(value)
})

it("keeps the inherited value of a parent variable, and adds no empty entry when there is none", () => {
  const interpreter = running('env.K.append("a")\nenv.NEW.append("a")', { all_parent_variables: true })
  expect([interpreter.get("K"), interpreter.get("NEW")]).toEqual(["old:a", "a"])
})

it("turns a name or value that no shell can take into a warning", () => {
  const { actions } = running('setenv("a;b", "x")\nalias("a b", "x")\nenv.K = "\\0"')
  expect(actions.map(({ op }) => op)).toEqual(["error", "error", "error"])
})

it.each([
  'env.K = "{shot}"',
  "env.K = root",
  'env.keys = "a"',
  'if 1:\n  env.K = "a"',
  'stop("x")',
  'env.K == "a"',
  'env["K",] = "a"'
])("leaves %j to CPython", (code) => expect(readStraightLine(code, variant)).toBeUndefined())

it("converts the shell lines of rez 1", () => {
  const lines = ["export K=$K:!ROOT!", 'export K="!MAJOR_VERSION!:$K"', "alias a='b c'", "# note", "echo !USER!"]
  const interpreter = after(convertShellLines(lines, variant, "artist", {}))
  expect(interpreter.get("K")).toBe("2:/r$x/oak/v")
  expect(interpreter.actions.slice(2)).toMatchObject([
    { op: "alias", name: "a" },
    { op: "comment" },
    { line: "echo artist" }
  ])
})
