import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { ROOT, sandbox } from "../support/sandbox.ts"

/** Builds and installs a project with these lines, and gives what `after` then prints in the package's root. */
const built = (lines, after, files = {}) => {
  const { run, env } = sandbox({
    "src/package.py": 'name = "loom"\nversion = "1.4-beta"',
    "src/CMakeLists.txt": `cmake_minimum_required(VERSION 3.14)\nproject(Own VERSION 4.5 LANGUAGES NONE)\ninclude(RezBuild)\n${lines}\n`,
    ...files
  })
  const script = `cd src; reeve build -i >&2; cd ~/packages/loom/1.4-beta; ${after}`
  const { status, stdout, stderr } = run("bash", ["-ec", script], { env: { PATH: `${ROOT}/bin:${env.PATH}` } })
  expect(status, stderr).toBe(0)
  return stdout
}

const valuesAfter = (lines, names, files = {}) => {
  const text = names.map((name) => `\${${name}}`).join("|")
  return built(`${lines}\nfile(WRITE $ENV{HOME}/said "${text}")`, "cat ~/said", files).split("|")
}

describeWith(["cmake", "make"], "RezBuild", () => {
  it("leaves the project alone, and gives 0 for a missing part of a version", () => {
    const names = ["PROJECT_NAME", "PROJECT_VERSION", "CMAKE_C_COMPILER", "LOOM_MINOR_VERSION", "LOOM_PATCH_VERSION"]
    expect(valuesAfter("rez_project()", names)).toEqual(["Own", "4.5", "", "4-beta", "0"])
  })

  it("brings helpers for lists, arguments, colours and static libraries", () => {
    const lines = `set(words warp weft1 reed weft2)
list_to_string(text words)
list_contains(yes reed \${words})
list_contains(no heddle \${words})
car(head \${words})
cdr(tail \${words})
list_remove_regex(words "^weft")
parse_arguments(P "INTO;FROM" "FAST;SLOW" one INTO old INTO here FAST there)
set(folders $ENV{HOME})
set(names wool silk)
find_static_libs(folders names static)
set_global_linker_cxx_flags(-s)`
    const expected = {
      text: " warp weft1 reed weft2",
      yes: "TRUE",
      no: "",
      head: "warp",
      tail: "weft1;reed;weft2",
      words: "warp;reed",
      P_DEFAULT_ARGS: "one",
      P_INTO: "here;there",
      P_FROM: "",
      P_FAST: "TRUE",
      P_SLOW: "FALSE",
      static: "wool.a;silk",
      CMAKE_EXE_LINKER_FLAGS: "  -s",
      BoldCyan: "\x1b[1;36m"
    }
    expect(valuesAfter(lines, Object.keys(expected), { "libwool.a": "" })).toEqual(Object.values(expected))
  })

  it("installs a context that bash can source", () => {
    const lines = `include(RezInstallContext)
rez_install_context(saved a.sh PACKAGES "yarn<2" DESTINATION etc EXTRA_COMMANDS "export PLY=two")`
    const files = { "packages/yarn/1/package.py": "", "packages/yarn/2/package.py": "" }
    expect(built(lines, "ls etc; . etc/a.sh; echo $REZ_YARN_VERSION $PLY", files)).toBe("a.sh\na.sh.dot\n1 two\n")
  })
})

describeWith(["cmake", "make", "/usr/bin/pip3"], "rez_pip_install", () =>
  it("puts modules and tools in their own folders", () => {
    const info = "yarn-1.0.dist-info"
    const lines = `execute_process(COMMAND python3 -m zipfile -c yarn-1.0-py3-none-any.whl yarn.py ${info} WORKING_DIRECTORY $ENV{HOME}/src)
include(RezPipInstall)
rez_pip_install(yarn URL yarn-1.0-py3-none-any.whl PYTHONDIR lib PIPARGS --no-index --disable-pip-version-check)`
    const files = {
      "src/yarn.py": "def main(): print('spun')",
      [`src/${info}/METADATA`]: "Metadata-Version: 2.1\nName: yarn\nVersion: 1.0\n",
      [`src/${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
      [`src/${info}/entry_points.txt`]: "[console_scripts]\nspin = yarn:main\n",
      [`src/${info}/RECORD`]: "yarn.py,,\n"
    }
    expect(built(lines, "PYTHONPATH=lib bin/spin", files)).toBe("spun\n")
  })
)

describeWith(["cmake", "make"], "rez_install_doxygen", () =>
  it("hands doxygen the sources, and installs its pages in a local build only when forced", () => {
    // doxygen is large, so a script stands in for it, and makes a page of the settings that it is given.
    const lines = `include(RezInstallDoxygen)
execute_process(COMMAND chmod +x $ENV{HOME}/doxygen)
set(DOXYGEN_EXECUTABLE $ENV{HOME}/doxygen)
rez_install_doxygen(forced FILES package.py DESTINATION doc FORCE)
rez_install_doxygen(later FILES package.py DESTINATION other)`
    const files = { doxygen: '#!/bin/sh\nmkdir -p html; cp "$1" html/index.html\n' }
    expect(built(lines, "ls; cat doc/html/index.html", files)).toMatch(
      /^build.rxt\ndoc\npackage.py\n[\s\S]*PROJECT_NAME = "loom"[\s\S]*INPUT \+= ".*\/src\/package.py"/
    )
  })
)
