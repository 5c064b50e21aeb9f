// The rez package's way to reeve, and the modules that need no repository.
import { spawnSync } from "node:child_process"
import { expect, it } from "vitest"
import { REZ_VERSION } from "../../../src/domain/product/versions.ts"
import { describeWith } from "../../support/programs.ts"
import { isRunning } from "../../support/running.ts"
import { ROOT, sandbox } from "../../support/sandbox.ts"

const python = (code, files = {}) => {
  const { stdout, stderr } = sandbox(files).reeve(["python", "-c", code])
  return stdout + stderr
}
const READ = "from rez.config import config; print(config.build_directory)"

describeWith(["python3"], "the rez package", () => {
  it("passes arguments and the status through, and is importable by sys.executable", () => {
    const code = `import subprocess, sys, rez; print(rez.__version__, sys.argv[1:], flush=True)
subprocess.run([sys.executable, "-c", "${READ}"]); sys.exit(3)`
    const { status, stdout } = sandbox().reeve(["python", "-c", code, "-h", "", "--", "é"])
    expect([status, stdout]).toEqual([3, `${REZ_VERSION} ['-h', '', '--', 'é']\nbuild\n`])
  })

  it("survives its server's death and a fork, serves threads, and leaves no server behind", async () => {
    const [first, second, ...pids] = python(`
import os, signal, threading
from rez import _server
from rez.version import VersionRange
from rez.system import system
system.os
os.kill(_server._servers[False]._process.pid, signal.SIGKILL)
wrong = []
def work(n):
    wrong.extend(i for i in range(40) if str(VersionRange(f">={n}.{i}")) != f"{n}.{i}+")
threads = [threading.Thread(target=work, args=[n]) for n in range(6)]
[each.start() for each in threads], [each.join() for each in threads]
print(wrong, flush=True)
if os.fork() == 0:
    print(system.user, _server._servers[False]._process.pid, sep="\\n", flush=True)
    os._exit(0)
os.wait(), system.os
print(_server._servers[False]._process.pid)`)
      .trim()
      .split("\n")
    expect([first, second, new Set(pids).size]).toEqual(["[]", "artist", 2])
    await expect.poll(() => pids.some(isRunning), { timeout: 10_000 }).toBe(false)
  })

  it("follows changes to the settings in this process, its variables and the files", () =>
    expect(
      python(
        `
import os
from rez.config import config
from rez.exceptions import ConfigurationError
show = lambda name: print(config.data[name])
config.packages_path.append("/more"); show("packages_path")
config.remove_override("packages_path"); show("packages_path")
config.override("plugins.release_vcs.tag_name", "v{version}"); print(config.data["plugins"]["release_vcs"]["tag_name"])
open(".rezconfig", "w").write("build_directory: edited"); print(config.build_directory)
os.environ["REZ_BUILD_DIRECTORY"] = "variable"; print(config.build_directory)
config.build_directory = "assigned"; show("build_directory")
config.quiet = "very"
try: config.data
except ConfigurationError as error: print("quiet" in str(error))`,
        { ".rezconfig": "packages_path: [/site]" }
      )
    ).toBe("['/site', '/more']\n['/site']\nv{version}\nedited\nvariable\nassigned\nTrue\n"))

  it("copies the settings, and makes a repository of data", () =>
    expect(
      python(`
from rez.config import config
from rez.package_repository import create_memory_package_repository
from rez.packages import iter_packages
copy = config.copy({"quiet": True})
config.packages_path = [str(create_memory_package_repository({"ink": {"1": {}}}))]
print(copy.quiet, config.quiet, len(copy.packages_path), [each.qualified_name for each in iter_packages("ink")])`)
    ).toBe("True False 3 ['ink-1']\n"))

  it("says what it does not offer, and knows rez 2's names", () =>
    expect(
      python(`
for line in ("import rez.wrapper", "from rez import wrapper", "from rez.util import ProgressBar", "import rez.util; rez.util.nope"):
    try: exec(line)
    except (ImportError, AttributeError) as error: print(type(error).__name__, error)
import rez.version, rez.vendor.version.requirement as old
print(old is rez.version)`)
    ).toBe(`ModuleNotFoundError reeve does not offer rez.wrapper
ImportError reeve does not offer rez.wrapper
ImportError reeve does not offer rez.util.ProgressBar
AttributeError reeve does not offer rez.util.nope
True
`))

  it("does arithmetic on ranges and lists of requirements", () =>
    expect(
      python(`
from rez.version import *
R, Q = VersionRange, Requirement
print(R("1|3+<5").span(), R("1|3").split(), R("<2").lower_bounded(), R("1").bounded(), R("2") < R("10"))
print(RequirementList([Q("a-1"), Q("a-2")]), Q.construct("a", R("<2")), Q("a-1").conflicts_with(VersionedObject("a-2")))`)
    ).toBe("1+<5 [VersionRange('1'), VersionRange('3')] False True True\na-1 <--!--> a-2 a<2 True\n"))

  it("works from a bound copy, in a Python with an empty environment", () => {
    const { reeve, run, home } = sandbox({ ".rezconfig.py": 'build_directory = "comp" + "uted"' })
    reeve(["bind", "rez", "--no-deps"])
    const code = `import sys; sys.path.append("${home}/packages/rez/${REZ_VERSION}"); ${READ}`
    expect(run("env", ["-i", `HOME=${home}`, "PATH=", "/usr/bin/python3", "-c", code]).stdout).toBe("computed\n")
  })

  it("stops a settings file that asks for what needs that file", () =>
    expect(python(READ, { ".rezconfig.py": "from rez.config import config\nconfig.data" })).toContain(
      "needs that same file to be read"
    ))
})

describeWith(["/usr/bin/pip3"], "pip", () =>
  it("installs the package with no index", () => {
    const { run } = sandbox()
    run("/usr/bin/pip3", ["install", "--no-index", "--target", "site", `${ROOT}/runtime/python`])
    expect(run("/usr/bin/python3", ["-c", READ], { env: { PYTHONPATH: "site" } }).stdout).toBe("build\n")
  })
)

it("has no syntax beyond Python 3.7", () => {
  const code = `import ast, pathlib; [ast.parse(path.read_text(), path, feature_version=(3, 7)) for path in pathlib.Path("${ROOT}/runtime/python").rglob("*.py")]`
  expect(spawnSync("python3", ["-c", code], { encoding: "utf8" }).stderr).toBe("")
})
