import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands, sandbox } from "../support/sandbox.ts"

const OAK = "packages/oak/2.05.rc1/package.py"
const OTHERS = { "packages/elm/3.1/package.py": 'tint = ("red", 1.0)', "packages/elm/2.7.4/package.py": "" }

const valueOfK = (definition, { request = [], files, env } = {}) => {
  const { stdout, stderr } = sandbox({ ...OTHERS, [OAK]: definition, ...files }).reeve(
    ["env", "oak", ...request, "--", "printenv", "K"],
    { env }
  )
  return stderr || stdout.trimEnd()
}

describeWith(["python3"], "commands in CPython", () => {
  it.each([
    ["[version.major, version.minor, version[5], len(version), version[1:]]", "[2, '05', None, 3, ('05', 'rc1')]"],
    [
      "[this.qualified_name, this.is_variant, this.tools, resolve.elm.tint]",
      "['oak-2.05.rc1[]', True, None, ('red', 1.0)]"
    ],
    ['[request.elm, "os" in implicits, "ash" in resolve, ephemerals.get("gpu")]', "['elm-3+', True, False, '.gpu-1']"],
    [
      '[intersects(x, "3") for x in (resolve.elm, request.elm, version, ephemerals.get_range("no", "3"))]',
      "[True, True, False, True]"
    ],
    [
      '[defined("USER"), "NO" in env, bool(env.NO), env.USER == "artist", getenv("REZ_ELM_VERSION")]',
      "[True, False, False, True, '3.1']"
    ],
    ['expandvars("{this.name} $USER").upper()', "OAK ARTIST"],
    ['literal("{root} $A ").e("{system.user} $USER")', "{root} $A artist artist"],
    ['"{unknown} {version} {}"', "{unknown} {version} {}"],
    ['[optionvars("a.b"), optionvars("c", 0), building, testing]', "[1, 0, False, False]"]
  ])("%s is %s", (expression, value) => {
    const options = { request: ["elm-3+", ".gpu-1"], env: { REZ_OPTIONVARS_JSON: '{"a": {"b": 1}}' } }
    expect(valueOfK(commands("import os", `env.K = ${expression}`), options)).toBe(value)
  })

  it("writes the same script as the native reader does", () => {
    const lines = [
      'env.A = "{root}/$B{version.minor} {{x}} {this.version.patch}"',
      'env["B"].prepend(literal("{base}"))',
      'appendenv("C_{this.name}", 3)',
      'alias("a", "{this.root}/b")',
      'unsetenv("D")',
      'info("~/x")',
      'command("echo {root}")'
    ]
    const { reeve, write } = sandbox()
    const [native, python] = [lines, ["import os", ...lines]].map((body) => {
      write(OAK, commands(...body))
      return reeve(["env", "oak", "-c", 'grep -v "TIMESTAMP\\|_FILE" "$REZ_CONTEXT_FILE"']).stdout
    })
    expect(native).toContain("export C_oak=")
    expect(python).toBe(native)
  })

  it.each([
    [commands("x = 1", "x / 0"), "line 3: in the commands of oak-2.05.rc1: ZeroDivisionError"],
    [commands('stop("need %d", 3)'), "line 2: in the commands of oak-2.05.rc1: need 3"],
    [`import os\n${commands("env.K = os.sep")}`, "line 3: in the commands of oak-2.05.rc1: NameError"],
    ["\ncommands = 'pass\\nif'", "line 2: in the commands of oak-2.05.rc1: SyntaxError"],
    ["\nx = (", "line 2: SyntaxError"],
    ["import rez.utils.memcached", "line 1: ModuleNotFoundError: reeve does not offer rez.utils.memcached"],
    ["import sys\nsys.exit(3)", "line 2: SystemExit: 3"],
    ["@late()\ndef requires():\n    return nothing", "line 3: NameError"],
    [`@include("gone")\n${commands("pass")}`, "line 2: in the commands of oak-2.05.rc1: ImportError"]
  ])("reports %j with its line and no traceback", (definition, words) => {
    const message = valueOfK(definition)
    expect(message).toMatch(/^error: .*\nhint: .*\n$/)
    expect(message).toContain(`~/${OAK}, ${words}`)
  })
})

describeWith(["python3"], "definitions in CPython", () => {
  it("evaluates @early at load, @late when read, and @include from the package's copy", () => {
    const definition = `from rez.package_py_utils import expand_requires
_major = 2
@early()
def requires():
    return expand_requires("elm-%d.*" % this._major)
@late()
def tools():
    return [this.name, in_context() and "oak" in request]
@include("helper")
${commands("env.K = helper.describe(this.requires[0], this.tools, resolve.elm)")}`
    const files = {
      [OAK.replace("package.py", ".rez/include/helper.py")]: "def describe(*values): return ' '.join(map(str, values))"
    }
    expect(valueOfK(definition, { files })).toBe("elm-2.7 ['oak', True] elm-2.7.4")
  })

  it("lets an @early function use one above it, and take the names as an argument", () => {
    const definition = `@early()\ndef a():\n    return 1\n@early()\ndef b(data):\n    return this.a + data["a"]\n`
    expect(valueOfK(definition + commands("env.K = this.b"))).toBe("2")
  })

  it("offers rez's versions, system and settings", () => {
    const definition = commands(
      "from rez.config import config",
      "from rez.utils.platform_ import platform_",
      "from rez.version import Requirement, Version, VersionRange as Range",
      'env.K = [Version("1.10") > Version("1.9"), str(Range("1+") - Range("2+")), Requirement("~a-1").weak]',
      "env.K.append([platform_.os == system.os, config.variant_select_mode])"
    )
    expect(valueOfK(definition)).toBe("[True, '1+<2', True]:[True, 'version_priority']")
  })

  it.each([
    ["a byte order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["a coding line", (text) => Buffer.from(`# coding: cp1252\n${text}`, "latin1")],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")]
  ])("reads a file saved with %s", (_, save) => {
    expect(valueOfK(save(`word = "é"\n${commands("env.K = this.word")}`))).toBe("é")
  })

  it("runs settings files, with ModifyList, DelayLoad and their changes to os.environ", () => {
    const files = {
      ".rezconfig.py":
        'import os\nos.environ["S"] = "set"\nimplicit_packages = ModifyList(append=["elm"])\noptionvars = DelayLoad("~/o.json")',
      "o.json": '{"a": "$S"}'
    }
    expect(valueOfK(commands('env.K = " ".join(["$S", optionvars("a"), str(resolve.elm)])'), { files })).toBe(
      "set set elm-3.1"
    )
  })

  it("keeps a package's print out of JSON", () => {
    const { stdout, stderr } = sandbox({ [OAK]: 'print("hello")' }).reeve(["resolve", "--json", "oak"])
    expect([JSON.parse(stdout).status, stderr]).toEqual(["solved", "hello\n"])
  })
})

it("starts no Python for plain packages, and names the line that needs one", () => {
  const env = { REEVE_PYTHON: "/no/python" }
  expect(valueOfK(commands('env.K = "{version}"'), { env })).toBe("2.05.rc1")
  expect(valueOfK("\nimport os", { env })).toContain("line 2: this needs Python, but /no/python was not found")
})

describeWith(["python3"], "optionvars", () => {
  const env = { REZ_OPTIONVARS_JSON: JSON.stringify({ a: { b: 1 }, "x.y": 2, list: [1], none: null, zero: 0, e: {} }) }
  const valuesOf = (...names) =>
    valueOfK(commands(`env.K = literal(repr([optionvars(n, "D") for n in ${JSON.stringify(names)}]))`), { env })

  it("gives what is set, even if that is empty", () => {
    expect(valuesOf("a", "a.b", "none", "zero", "e")).toBe("[{'b': 1}, 1, None, 0, {}]")
  })

  it("gives the default for a key that is missing at any depth, and never matches a key with a dot", () => {
    expect(valuesOf("a.z", "z.y.x", "e.x", "x.y", "", "a.")).toBe("['D', 'D', 'D', 'D', 'D', 'D']")
  })

  it.each(["a.b.c", "list.0", "none.x"])("refuses %s, which leads through a value that is not a dict", (name) => {
    expect(valuesOf(name)).toContain(`the optionvar ${name} leads through a value that is not a dict`)
  })
})

describeWith(["python3"], "the top-level names of a definition", () => {
  const early = (name, result, parameters = "") => `@early()\ndef ${name}(${parameters}):\n    return ${result}`
  const shown = (lines, expression) => valueOfK([...lines, commands(`env.K = literal(repr(${expression}))`)].join("\n"))

  it("are attributes, except for modules, helpers, private names and the alias of a scope", () => {
    const lines = ["import os", "plain = 1", "_one = 1", "__two = 2", "def helper(): pass", "with scope('s') as c:"]
    const found = '[n for n in "os plain _one __two helper c s early".split() if hasattr(this, n)]'
    expect(shown([...lines, "    c.x = 1"], found)).toBe("['plain', '_one', 's']")
  })

  it.each([
    ["an @early result from further up", [early("b", "1"), early("a", "this.b + 1")], "2"],
    ["a helper from further down", [early("a", "[h(), this.h()]"), "def h(): return 4"], "[4, 4]"],
    ["another @early function as a function", [early("b", "1"), early("a", "b()")], "1"],
    ["the names as its argument", ["p = 3", early("b", "1"), early("a", 'd["p"] + d["b"]', "d")], "4"],
    ["a missing name as missing", [early("a", 'getattr(this, "z", 7)')], "7"],
    ["the build's objects first", ["building = 5", early("a", "[building, build_variant_index]")], "[False, 0]"]
  ])("give an @early function %s", (_, lines, value) => {
    expect(shown(lines, "this.a")).toBe(value)
  })

  it.each([early("b", "1"), "@late()\ndef b():\n    return 1"])("keep %j from an @early function above it", (b) => {
    expect(shown([early("a", "this.b"), b], "this.a")).toContain("an @early function cannot use b")
  })

  it("give way to a scope of the same name", () => {
    expect(shown(["s = 1", "with scope('s') as c:", "    c.x.y = 2"], "this.s")).toBe("{'x': {'y': 2}}")
  })
})
