import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands, sandbox } from "../support/sandbox.ts"

const heddle = (...lines) => `name = "heddle"\nversion = "1"\n${lines.join("\n")}\n`
const early = (name, ...lines) => `@early()\ndef ${name}():\n    import os, sys\n    ${lines.join("\n    ")}`
const source = (definition, files = {}) => {
  const box = sandbox({ "src/package.py": definition, ...files })
  return { ...box, build: (...args) => box.reeve(["build", ...args], { cwd: `${box.home}/src` }) }
}
const shown = (lines, expression) =>
  sandbox({ "packages/heddle/1/package.py": heddle(...lines, commands(`print(${expression})`)) })
    .reeve(["env", "heddle", "--", "true"])
    .stdout.trim()

describeWith(["python3"], "loading a definition", () => {
  it.each([
    [
      "nests scopes, reopens them, and keeps their names in",
      [
        "a = 1",
        "with scope('s') as c:",
        " a = 2",
        " c.unset",
        " with scope('t'):",
        "  b = 3",
        "with scope('s'):",
        " d = 4"
      ],
      "this.a, this.s, hasattr(this, 'b')",
      "1 {'t': {'b': 3}, 'a': 2, 'd': 4} False"
    ],
    ["calls @early inside data", [early("_n", "return 5"), "d = {'k': [_n], 'j': _n}"], "this.d", "{'k': [5], 'j': 5}"],
    ["keeps a class", ["class Kind:", " size = 3"], "this.Kind.size", "3"],
    [
      "shows a helper the @early function, not its result",
      [early("a", "return 1"), "def h(): return callable(a)", early("b", "return h()")],
      "this.b",
      "True"
    ],
    ["drops a helper that @early returns", [early("a", "return lambda: 1")], "hasattr(this, 'a')", "False"],
    ["gives it the command line", [early("a", "return sys.argv[1:]")], "this.a", "['env', 'heddle', '--', 'true']"],
    [
      "names the frame of commands",
      [],
      "__import__('sys')._getframe().f_code.co_filename",
      "<~/packages/heddle/1/package.py:commands>"
    ]
  ])("%s", (_, lines, expression, value) => {
    expect(shown(lines, expression)).toBe(value)
  })

  it("passes os.environ on to a launch with no commands", () => {
    const box = sandbox({ "packages/heddle/1/package.py": heddle("import os", "os.environ['WARP'] = 'set'") })
    expect(box.reeve(["env", "heddle", "--", "printenv", "WARP"]).stdout).toBe("set\n")
  })

  it("builds each variant with its own os.environ, and reads build by key", () => {
    const box = source(
      heddle(
        "variants = [['.a-1'], ['.b-1']]",
        "build_command = 'printenv WARP KIND'",
        early("mark", "os.environ['WARP'] = str(build_variant_index)"),
        "def pre_build_commands():\n    env.KIND = build['build_type']"
      )
    )
    expect(box.build().stdout).toBe("0\nlocal\n1\nlocal\n")
  })

  it("expands a saved context's wildcards in its own search path", () => {
    const variants = early(
      "variants",
      "from rez.package_py_utils import expand_requires",
      "return [expand_requires('reed-*')]"
    )
    const box = sandbox({ "one/heddle/1/package.py": heddle(variants), "two/reed/4.2/package.py": "" })
    box.reeve(["env", "heddle", "--paths", `${box.home}/one:${box.home}/two`, "-o", "c.rxt"])
    expect(box.reeve(["env", "-i", "c.rxt", "--", "printenv", "REZ_HEDDLE_ROOT"]).stdout).toBe(
      "~/one/heddle/1/reed-4\n"
    )
  })
})

describeWith(["python3"], "a preprocess function in a settings file", () => {
  const site = (head, ...body) => ({
    ".rezconfig.py": `${head}\ndef package_preprocess_function(data, this):\n    ${body.join("\n    ")}\n`
  })

  it.each(["", "import os"])("sees requirements and changes source, after %j", (head) => {
    const change = site(head, "data['first'] = this.variants[0][0].name", "data['commands'].source += '\\nenv.B = 2'")
    const { stdout } = source(heddle("variants = [['reed-4']]", commands("env.A = 1")), change).build("--view-pre")
    expect(stdout).toContain("def commands():\n    env.A = 1\n    env.B = 2\n")
    expect(stdout).toContain("first = 'reed'")
  })

  it.each(["raise InvalidPackageError('no')", "1 / 0"])("stops the build at %s, and is named", (line) => {
    const { status, stderr } = source(heddle("build_command = False"), site("", line)).build()
    expect([status, stderr]).toEqual([1, expect.stringContaining("~/.rezconfig.py, line 3")])
  })
})

describeWith(["python3"], "parse_build_args.py", () => {
  const options = ["'--variant'", "'--ply', action='count'", "'--dye', action='append'", "'--unused', help='is idle'"]
  const box = () =>
    source(heddle("build_command = 'env | grep ^__PARSE | sort'"), {
      "src/parse_build_args.py": [...options, "'--about', action='version', version='v9'"]
        .map((each) => `parser.add_argument(${each})\n`)
        .join("")
    })

  it("gives each option its variable, even one that begins as --variants does", () => {
    expect(box().build("--variant", "x", "--ply", "--ply", "--dye=a b", "--dye=c").stdout).toBe(
      "__PARSE_ARG_DYE='a b' c\n__PARSE_ARG_PLY=2\n__PARSE_ARG_UNUSED=None\n__PARSE_ARG_VARIANT=x\n"
    )
  })

  it("lets an option end the command", () => {
    expect(box().build("--about")).toEqual({ status: 0, stdout: "v9\n", stderr: "" })
  })

  it.each(["build", "release"])("is in the help of %s", (name) => {
    const { reeve, home } = box()
    expect(reeve([name, "-h"], { cwd: `${home}/src` }).stdout).toMatch(/--unused UNUSED +is idle/)
  })
})

it("shows computed defaults as their values", () => {
  const { reeve } = sandbox()
  const values = ["tmpdir", "editor", "build_thread_count"].map(
    (key) => reeve(["config", key], { env: { EDITOR: "ed" } }).stdout
  )
  expect(values).toEqual(["~/tmp\n", "ed\n", expect.stringMatching(/^\d+\n$/)])
})

it("warns of a flat platform_map", () => {
  const { status, stderr } = sandbox({ ".rezconfig": "platform_map: {mips: old}" }).reeve(["config", "quiet"])
  expect([status, stderr]).toEqual([0, expect.stringContaining("platform_map has the key mips")])
})

it("refuses a repository of another type", () => {
  const { status, stderr } = sandbox().reeve(["resolve", "--paths", "sql@stock", "heddle"])
  expect([status, stderr]).toEqual([1, expect.stringContaining("of type sql")])
})
