// Orderers that are Python classes, from a settings file and from a script.
import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { sandbox } from "../../support/sandbox.ts"

const release = (name, version, more = "") => ({
  [`packages/${name}/${version}/package.py`]: `name = "${name}"\nversion = "${version}"\n${more}\n`
})
const PACKAGES = {
  ...release("ink", "1.1", "timestamp = 10"),
  ...release("ink", "2.1", "timestamp = 20"),
  ...release("ink", "3.1", "timestamp = 30"),
  ...release("pen", "1", 'variants = [["ink-1"], ["ink-2"], ["ink-3"]]')
}
const NEAREST = `
import os
from rez.package_order import *
asked = []
class Nearest(PackageOrder):
    name = "nearest"
    def sort_key_implementation(self, package_name, version):
        asked.append(str(version))
        return -abs(int(str(version)[0]) - int(os.environ["WANTED"]))
    def to_pod(self):
        return {}
    @classmethod
    def from_pod(cls, data):
        return cls(["ink"])
`
const SETTINGS = `${NEAREST}register_orderer(Nearest)\npackage_orderers = [{"type": "nearest"}]\n`

describeWith(["python3"], "custom orderers", () => {
  it("steer versions and variants from a settings file, and are never answered from a cache", () => {
    const { reeve } = sandbox({ ...PACKAGES, ".rezconfig.py": SETTINGS })
    const inkFor = (request, WANTED) =>
      reeve(["env", request, "--", "printenv", "REZ_INK_VERSION"], { env: { WANTED } }).stdout
    expect([inkFor("ink", "2"), inkFor("ink", "1"), inkFor("pen", "2")]).toEqual(["2.1\n", "1.1\n", "2.1\n"])
    const failed = reeve(["resolve", "ink"])
    expect(failed.status).toBe(1)
    expect(failed.stderr).toMatch(/\.rezconfig\.py, line 9: the orderer "nearest" failed: KeyError/)
  })

  it("are an error where nothing has registered the type", () => {
    const { reeve } = sandbox({ ...PACKAGES, ".rezconfig": "package_orderers: [{type: sortd}]" })
    for (const line of [
      ["resolve", "ink"],
      ["config", "--check"]
    ]) {
      const { status, stderr } = reeve(line)
      expect([status, stderr]).toEqual([1, expect.stringContaining('there is no orderer of the type "sortd"')])
    }
  })

  it("steer a script's resolve, with one key for each version, and raise in the script", () => {
    const code = `${NEAREST}
from rez.resolved_context import ResolvedContext
from rez.version import Version
from types import SimpleNamespace
def ink(*orderers):
    return ResolvedContext(["ink"], package_orderers=list(orderers) or None)
try:
    ink(Nearest())
except KeyError as error:
    print("raised", error)
os.environ["WANTED"] = "2"
del asked[:]
context = ink(Nearest(["ink"]))
print(context.resolved_packages[0].version, sorted(asked))
print(ResolvedContext.from_dict(context.to_dict()).package_orderers[0].name)
print(ink(PerFamilyOrder({"ink": Nearest()})).resolved_packages[0].version)
register_orderer(Nearest)
from rez.config import config
config.override("package_orderers", [{"type": "nearest"}])
print(ink().resolved_packages[0].version)
inks = [SimpleNamespace(name="ink", version=Version(text)) for text in ("1.1", "3.1", "2.1")]
for each in SortedOrder(False), VersionSplitPackageOrder(Version("2.1")), TimestampPackageOrder(15), NullPackageOrder():
    print(*[package.version for package in from_pod(to_pod(each)).reorder(inks)])`
    const { stdout, stderr } = sandbox(PACKAGES).reeve(["python", "-c", code])
    expect((stdout + stderr).split("\n")).toEqual([
      "raised 'WANTED'",
      "2.1 ['1.1', '2.1', '3.1']",
      "nearest",
      "2.1",
      "2.1",
      "1.1 2.1 3.1",
      "2.1 1.1 3.1",
      "1.1 2.1 3.1",
      "1.1 3.1 2.1",
      ""
    ])
  })
})
