// Repositories in memory, and the modules of the rez package that write.
import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { commands, sandbox } from "../../support/sandbox.ts"

const PRELUDE = `import os
from rez.package_copy import copy_package
from rez.package_maker import PackageMaker, make_package
from rez.package_move import move_package
from rez.package_remove import remove_package, remove_package_family, remove_packages_ignored_since
from rez.package_repository import package_repository_manager as manager
from rez.packages import get_package, iter_package_families, iter_packages
from rez.resolved_context import ResolvedContext
from rez.suite import Suite
def fails(work, *args, **options):
    try:
        return work(*args, **options)
    except Exception as error:
        return type(error).__name__
def tree(top):
    return sorted(os.path.relpath(os.path.join(at, name), top) for at, dirs, files in os.walk(top) for name in dirs + files)
def write(path, text):
    with open(path, "w") as file:
        file.write(text)
`

const run = (code, files = {}) => {
  const box = sandbox({ ...files, "script.py": PRELUDE + code })
  const { stdout, stderr } = box.reeve(["python", "script.py"])
  return { ...box, lines: (stdout + stderr).trimEnd().split("\n") }
}

const INK = { "packages/ink/1/package.py": 'name = "ink"\ntools = ["pen", "nib"]\n', "packages/ink/1/well": "full" }

describeWith(["python3"], "a memory repository", () => {
  it("is live, runs functions, and is saved in contexts that only its process can load", () => {
    const { lines, reeve } = run(
      `from rez.version import Requirement, Version
def commands():
    env.SHOW = "%s in %s" % (this.name, this.fps)
def tools():
    return ["cut%d" % this.fps]
data = manager.get_repository("memory@x").data
data["show"] = {"1": {"version": Version("1"), "requires": [Requirement("ink")], "fps": 24, "commands": commands, "tools": tools}}
paths = ["memory@x", "memory@empty", "packages"]
context = ResolvedContext(["show"], package_paths=paths)
print(context.get_environ()["SHOW"], context.resolved_packages[1].tools, context.resolved_packages[1].uri)
context.save("show.rxt")
print(ResolvedContext.load("show.rxt") == context, context.to_dict()["resolved_packages"][1]["key"])
data["show"]["2"] = {}
data["bare"] = {"_NO_VERSION": {"variants": [["show"]]}}
again = [ResolvedContext([name], package_paths=paths) for name in ("show", "show", "bare")]
print([(each.resolved_packages[-1].qualified_name, each.from_cache) for each in again])
print(sorted(family.name for family in iter_package_families(paths)), get_package("show", "1", paths).repository)
data["bad"] = {"1..": {}}
print(fails(list, iter_packages("bad", paths=paths)), fails(copy_package, get_package("ink", "1"), "memory@x"))`,
      INK
    )
    expect(lines).toEqual([
      "show in 24 ['cut24'] x:show-1[]",
      "True memory.variant",
      "[('show-2[]', False), ('show-2[]', False), ('bare[0]', False)]",
      "['bare', 'ink', 'show'] memory@x",
      "PackageMetadataError PackageCopyError"
    ])
    for (const args of [
      ["--paths", "memory@x", "show"],
      ["-i", "show.rxt"]
    ])
      expect(reeve(["env", ...args, "--", "true"]).stderr).toContain("is of type memory")
  })

  it("takes its variants' roots from a resource class that the caller registers", () => {
    const { lines } = run(`from rezplugins.package_repository import memory
class Rooted(memory.MemoryVariantResource):
    def _root(self):
        return "/shows/" + self.name
repository = manager.get_repository("memory@x")
repository.data = {"show": {"1": {}}}
root = lambda: ResolvedContext(["show"], package_paths=["memory@x"]).resolved_packages[0].root
print(root())
repository.pool.resource_classes[Rooted.key] = Rooted
print(root())`)
    expect(lines).toEqual(["None", "/shows/show"])
  })
})

describeWith(["python3"], "make_package", () => {
  const MAKE = `def make(variants, fill, **options):
    with make_package("kit", "site", lambda variant, base: write("notes", "n"), fill, **options) as maker:
        maker.version = "1"
        maker.variants = variants
    return [variant.root for variant in maker.installed_variants]
def good(variant, root):
    assert root == variant.root == os.getcwd()
    write("made", "good")
def bad(variant, root):
    write("made", "bad")
    if variant.index:
        raise KeyError(root)
`
  it("installs every variant or none, and raises the function's own error", () => {
    const { lines } = run(`${MAKE}
print(fails(make, [["a"], ["b"]], bad), tree("site"))
print(make([["a", "x"], ["a"]], good))
before = tree("site")
print(fails(make, [["a"], ["b"]], bad, skip_existing=False), tree("site") == before, open("site/kit/1/a/made").read())
print(make([["a"]], bad, warn_on_skip=False), before)`)
    expect(lines).toEqual([
      "KeyError []",
      "['~/site/kit/1/a/x', '~/site/kit/1/a']",
      "KeyError True good",
      "[] ['kit', 'kit/1', 'kit/1/a', 'kit/1/a/made', 'kit/1/a/x', 'kit/1/a/x/made', 'kit/1/notes', 'kit/1/package.py']"
    ])
  })

  it("is undone when the client dies", () => {
    // The server keeps the client's standard error open, so the run ends only when it has finished.
    const { lines, run: inBox } = run(`${MAKE}
make([["a"]], good)
make([["a"], ["b"]], lambda variant, root: (write("made", "bad"), variant.index and os._exit(1)), skip_existing=False)`)
    expect(lines).toEqual([""])
    expect(inBox("sh", ["-c", "cat site/kit/1/a/made; echo; ls -A site/kit site/kit/1"]).stdout).toBe(
      "good\nsite/kit:\n1\n\nsite/kit/1:\na\nnotes\npackage.py\n"
    )
  })

  it("checks a maker's data, fills in wildcards, and keeps functions", () => {
    const { lines } = run(
      `def outer():
    def anything():
        env.KIT = this.name.upper()
    return anything
make = lambda **data: PackageMaker("kit", data).get_package()
print([fails(make, **data) for data in ({"requires": 3}, {"commands": lambda: 1}, {"x": object()}, {"version": "1.."})])
variant = next(make(version="2", requires=["ink-*"], commands=outer()).iter_variants())
installed = variant.install("packages")
print(variant.install("packages", dry_run=True) == installed, installed.timestamp > 0, list(map(str, installed.requires)))
print(ResolvedContext(["kit"]).get_environ()["KIT"], fails(variant.install, "packages", overrides={"name": "../up"}))
variant.install("packages", overrides={"commands": "env.KIT = 'other'"})
print(ResolvedContext(["kit"]).get_environ()["KIT"])`,
      INK
    )
    expect(lines).toEqual([
      "['PackageMetadataError', 'PackageMetadataError', 'PackageMetadataError', 'VersionError']",
      "True True ['ink-1']",
      "KIT PackageRepositoryError",
      "other"
    ])
  })
})

describeWith(["python3"], "copying, moving and removing from Python", () => {
  it("honours each keyword, and touches only what it names", () => {
    const { lines } = run(
      `ink, far = get_package("ink", "1"), manager.get_repository("far")
print(copy_package(ink, far, dry_run=True)["copied"][0][1], tree("far"))
copy_package(ink, far, dest_name="dye", dest_version="2", skip_payload=True, overrides={"hue": "red"})
print(tree("far"), get_package("dye", "2", ["far"]).hue)
copy_package(ink, far, shallow=True)
print(os.path.islink("far/ink/1/well"), len(copy_package(ink, far)["skipped"]), fails(move_package, ink, far))
copy_package(ink, far, overwrite=True)
print(os.path.islink("far/ink/1/well"), fails(copy_package, ink, far, dest_version="../x"), fails(copy_package, ink, "packages"))
print(far.ignore_package("dye", "2"), far.ignore_package("dye", "2"), far.ignore_package("dye", "3"))
print(remove_packages_ignored_since(1, ["far"]), remove_packages_ignored_since(0, ["far"], dry_run=True), far.remove_ignored_since(0))
print(fails(remove_package_family, "ink", "far"), fails(remove_package, "..", "", "far/ink"), remove_package("ink", "", "far"))
print(far.remove_package("ink", "1"), far.remove_package_family("dye"), far.remove_package_family("dye"), tree("far"))
print(move_package(ink, far).uri, get_package("ink", "1"), manager.get_repository("packages").unignore_package("ink", "1"))`,
      INK
    )
    expect(lines).toEqual([
      "None []",
      "['dye', 'dye/2', 'dye/2/package.py'] red",
      "True 1 PackageMoveError",
      "False PackageCopyError PackageCopyError",
      "1 0 -1",
      "0 1 1",
      "PackageRepositoryError PackageRepositoryError False",
      "True True False ['ink']",
      "~/far/ink/1/package.py None 1"
    ])
  })
})

describeWith(["python3"], "rez.suite", () => {
  it("reports conflicts, saves only where it may, and agrees with the command", () => {
    const { lines, reeve } = run(
      `suite = Suite()
suite.add_context("a", ResolvedContext(["ink", "quill"]))
suite.add_context("b", ResolvedContext(["ink"]))
print(suite.get_conflicting_aliases(), suite.find_contexts(in_resolve="!quill"), fails(suite.hide_tool, "a", "no"))
suite.bump_context("a")
print(sorted(each.name for each in suite.get_tools()["pen"]["variant"]), [each["context_name"] for each in suite.get_alias_conflicts("pen")])
print(fails(suite.save, "packages"), fails(Suite.load, "packages"), tree("mine"))
suite.save("kit")
write("kit/README", "stays")
loaded = Suite.load("kit")
loaded.remove_context("a")
loaded.set_context_suffix("b", "2")
loaded.hide_tool("b", "nib")
loaded.save("kit")
loaded.save("twin")
loaded.validate()
print(tree("kit"), loaded.get_tool_filepath("pen2"), Suite.load("twin").to_dict() == loaded.to_dict())
print(loaded.activation_shell_code("bash"))
loaded.print_tools()
loaded.add_context("../up", ResolvedContext([]))
print(fails(loaded.save, "mine"), os.path.exists("mine"))`,
      { ...INK, "packages/quill/1/package.py": `tools = ["pen"]\n${commands("env.QUILL = '1'")}` }
    )
    expect(lines.slice(0, 5)).toEqual([
      "['nib', 'pen'] ['b'] SuiteError",
      "['ink', 'quill'] ['b']",
      "SuiteError SuiteError []",
      "['README', 'bin', 'bin/pen2', 'contexts', 'contexts/b.rxt', 'suite.yaml'] ~/kit/bin/pen2 True",
      expect.stringMatching(/^export PATH=.*PATH.*:"~\/kit\/bin"$/)
    ])
    expect(lines.slice(5)).toEqual([
      ...reeve(["suite", "twin", "--tools"]).stdout.trimEnd().split("\n"),
      "SuiteError False"
    ])
  })
})
