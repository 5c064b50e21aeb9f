import { spawn } from "node:child_process"
import { once } from "node:events"
import { chmodSync, existsSync, linkSync, readFileSync, statSync } from "node:fs"
import { hostname } from "node:os"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands, REEVE, sandbox } from "../support/sandbox.ts"

const loom = (...lines) => `name = "loom"\nversion = "1"\n${lines.join("\n")}\n`
const YARNS = { "packages/yarn/1/package.py": "", "packages/yarn/2/package.py": "" }
const start = ({ home, env }, ...args) =>
  spawn(REEVE, args, { cwd: `${home}/src`, env, stdio: "ignore", detached: true })
const source = (files, more = {}) => {
  const box = sandbox({
    ...more,
    ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text]))
  })
  const build = (args = ["-i"], env = {}) => box.reeve(["build", ...args], { cwd: `${box.home}/src`, env })
  return { ...box, build, inLoom: (code, ...request) => box.reeve(["env", "loom", ...request, "-c", code]).stdout }
}

it("never shows a killed install, and a rerun finishes it", async () => {
  const box = source({
    "package.py": loom(
      'build_command = "touch {install_path}/half ~/begun; [ -e ~/go ] || sleep 60; touch {install_path}/whole"'
    )
  })
  const first = start(box, "build", "-i")
  await expect.poll(() => existsSync(`${box.home}/begun`), { timeout: 20_000 }).toBe(true)
  process.kill(-first.pid, "SIGKILL")
  expect([box.reeve(["resolve", "loom"]).status, existsSync(`${box.home}/packages/loom/.building1`)]).toEqual([1, true])
  box.write("go", "")
  box.build()
  expect(box.inLoom("ls -A $REZ_LOOM_ROOT/.. $REZ_LOOM_ROOT/whole | xargs")).toBe(
    "~/packages/loom/1/whole ~/packages/loom/1/..: 1\n"
  )
})

it("puts the old files back after a failed rebuild, even one that copies the definition", () => {
  const box = source({
    "package.py": loom('build_command = "cp {root}/package.py {root}/data {install_path}; [ ! $FAIL ]"'),
    data: "old"
  })
  expect([box.build(["-i"], { FAIL: "1" }).status, box.reeve(["resolve", "loom"]).status, box.build().status]).toEqual([
    1, 1, 0
  ])
  box.write("src/data", "new")
  expect(box.build(["-i"], { FAIL: "1" }).stderr).toContain("ended with status 1")
  expect(box.inLoom("cat $REZ_LOOM_ROOT/data; grep -c build_command $REZ_LOOM_ROOT/package.py")).toBe("old0\n")
})

it("keeps both of two variants that are installed at once", async () => {
  const meet = "touch ~/at{variant_index}; until [ -e ~/at0 -a -e ~/at1 ]; do sleep 0.01; done"
  const box = source({ "package.py": loom('variants = [["yarn-1"], ["yarn-2"]]', `build_command = "${meet}"`) }, YARNS)
  await Promise.all(["0", "-1"].map((index) => once(start(box, "build", "-i", "--variants", index), "exit")))
  expect(box.reeve(["search", "loom", "-t", "variant", "-f", "{subpath}"]).stdout.trim().split("\n").sort()).toEqual([
    "yarn-1",
    "yarn-2"
  ])
})

it("names rez's live lock, and breaks its abandoned one", () => {
  const env = { REZ_PLUGINS_JSON: '{"package_repository": {"filesystem": {"file_lock_timeout": 0.2}}}' }
  const lockedBy = (name) => {
    const box = source({ "package.py": loom("build_command = False") }, { [`packages/${name}`]: "" })
    linkSync(`${box.home}/packages/${name}`, `${box.home}/packages/.lock.loom-1.lock`)
    return box.build(["-i"], env)
  }
  expect(lockedBy("elsewhere-7f00aa11.4321").stderr).toMatch(/error: rez on elsewhere .* still holds loom-1/)
  expect(lockedBy(`${hostname()}-7f00aa11.0`).status).toBe(0)
})

it("adds a variant to a read-only package, and refuses one that cannot join", () => {
  const box = source({ "package.py": loom('variants = [["yarn-1"], ["yarn-2"]]', "build_command = False") }, YARNS)
  box.build(["-i", "--variants", "0"])
  chmodSync(`${box.home}/packages/loom/1`, 0o555)
  expect([box.build(["-i", "--variants", "1"]).status, statSync(`${box.home}/packages/loom/1`).mode & 0o777]).toEqual([
    0, 0o555
  ])
  chmodSync(`${box.home}/packages/loom/1`, 0o755)
  box.write("src/package.py", loom("build_command = False"))
  expect(box.build().stderr).toContain("has variants, and this one has none")
  expect(box.build(["--variants", "3"]).stderr).toContain("no variant 3")
})

it.each([
  ["override", "own"],
  ["before", "own site"],
  ["after", "site own"]
])("preprocesses in the mode %s", (mode, order) => {
  const step = (name, word) => `def ${name}(this, data):\n    data["tools"] = data.get("tools", []) + ["${word}"]`
  const box = source(
    { "package.py": loom("build_command = False", step("preprocess", "own")) },
    { "lib/steps.py": step("add", "site") }
  )
  box.build(["-i"], {
    REZ_PACKAGE_PREPROCESS_FUNCTION: "steps.add",
    REZ_PACKAGE_PREPROCESS_MODE: mode,
    REZ_PACKAGE_DEFINITION_BUILD_PYTHON_PATHS: "~/lib"
  })
  expect(box.reeve(["search", "loom", "-f", "{tools}"]).stdout).toBe(`${order}\n`)
})

it("installs a copy of an included module, and writes a script into the build's environment", () => {
  const box = source(
    { "package.py": loom("build_command = False", `@include("shared")\n${commands("env.K = shared.WORD")}`) },
    { "lib/shared.py": 'WORD = "kept"' }
  )
  box.build(["-i"], { REZ_PACKAGE_DEFINITION_PYTHON_PATH: "~/lib" })
  expect(box.inLoom("echo $K")).toBe("kept\n")
  box.build(["--scripts"])
  expect(box.run(`${box.home}/src/build/build-env`, ["printenv", "REZ_BUILD_PROJECT_NAME", "PWD"]).stdout).toBe(
    "loom\n~/src/build\n"
  )
})

it("installs only what passes its pre_install tests, which no filter hides", () => {
  const box = source({
    "package.py": loom(
      'build_command = "touch {install_path}/made"',
      'tests = {"t": {"command": "[ -e {root}/made -a ! \\"$FAIL\\" ]", "run_on": "pre_install"}}'
    )
  })
  const env = { REZ_PACKAGE_FILTER_JSON: '{"excludes": "loom"}' }
  expect([
    box.build(["-i"], { FAIL: "1" }).status,
    box.reeve(["resolve", "loom"]).status,
    box.build(["-i"], env).status
  ]).toEqual([1, 1, 0])
  expect(box.reeve(["test", "loom", "t"], { env }).stdout).toMatch(/t +passed/)
})

it("copies under another name, follows links on request, and removes only what is named", () => {
  const box = sandbox({ "packages/loom/1/package.py": "", "packages/loom/1.5/package.py": "", outside: "text" })
  box.run("ln", ["-s", "../../../outside", "packages/loom/1/link"])
  box.reeve(["cp", "loom-1", "--rename", "frame", "--reversion", "7", "--follow-symlinks"])
  expect(readFileSync(`${box.home}/packages/frame/7/link`, { encoding: "utf8", flag: 0o400000 })).toBe("text")
  expect(box.reeve(["cp", "loom-1", "--dest-path", "packages", "-o"]).stderr).toContain("onto itself")
  for (const args of [
    ["-p", "loom", "packages"],
    ["-p", "loom-1"],
    ["-f", "loom", "packages"],
    ["-p", "../x", "packages"]
  ])
    expect(box.reeve(["rm", ...args]).status).toBe(1)
  box.reeve(["rm", "-p", "loom-1", "packages"])
  box.reeve(["rm", "-f", "frame", "--force-family", "packages"])
  expect(box.reeve(["search", "-t", "package"]).stdout).toBe("loom-1.5\n")
})

describeWith(["cmake", "make", "gcc", "g++"], "native builds", () => {
  it("runs a Makefile", () => {
    const box = source({ "package.py": loom(), Makefile: "all:\ninstall:\n\techo $(WORD) >$(PREFIX)/made\n" })
    box.build(["-i", "--", "WORD=woven"])
    expect(box.inLoom("cat $REZ_LOOM_ROOT/made")).toBe("woven\n")
  })

  it("finds an archive, exports a library by itself, and turns links back into files", () => {
    const lists = (link) =>
      `cmake_minimum_required(VERSION 3.14)\ninclude(RezBuild)\ninclude(RezRepository)\nrez_set_archive(found a.tgz http://example.com/a.tgz)
add_library(thread SHARED a.c)\ninstall(TARGETS thread DESTINATION lib)\nrez_install_cmake(AUTO DEFINITIONS -DV=\${LOOM_MAJOR_VERSION})
rez_install_dirs(data DESTINATION . ${link})\n`
    const box = source(
      { "package.py": loom(), "CMakeLists.txt": lists("LOCAL_SYMLINK"), "a.c": "int a;", "data/x": "x" },
      { "a.tgz": "" }
    )
    expect(box.build().stderr).toContain("REZ_REPO_PAYLOAD_DIR")
    box.build(["-i"], { REZ_REPO_PAYLOAD_DIR: box.home })
    expect(box.inLoom("cd $REZ_LOOM_ROOT; readlink data; cat cmake/loom.cmake")).toMatch(
      /^~\/src\/data\n[\s\S]*LIBRARIES "thread"[\s\S]*"-DV=1"/
    )
    box.write("src/CMakeLists.txt", lists(""))
    box.build(["-i"], { REZ_REPO_PAYLOAD_DIR: box.home })
    expect(box.inLoom("cd $REZ_LOOM_ROOT; readlink data; cat data/x ~/src/data/x")).toBe("xx")
  })
})
