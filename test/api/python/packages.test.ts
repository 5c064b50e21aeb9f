// Finding and reading packages through the rez package, from scripts and from packages' own code.
import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { commands, sandbox } from "../../support/sandbox.ts"

const pkg = (name, version, ...lines) => ({
  [`packages/${name}/${version}/package.py`]: [`name = "${name}"`, `version = "${version}"`, ...lines, ""].join("\n")
})
const late = (name, expression) => `@late()\ndef ${name}():\n    return ${expression}`

const PRELUDE = `
import os
from rez.packages import *
def raised(function):
    try:
        return function()
    except Exception as error:
        return type(error).__name__
`
const printed = (files, code) => {
  const { stdout, stderr } = sandbox(files).reeve(["python", "-c", PRELUDE + code])
  return (stdout + stderr).trimEnd().split("\n")
}

describeWith(["python3"], "rez.packages", () => {
  it("reads a family in a fixed number of requests, whether or not its definitions need Python", () => {
    const family = (name, extra) =>
      ["1", "2", "3", "9", "10"].map((n) => pkg(name, n, extra, `requires = ["ash-${n}"]`, `variants = [["elm-${n}"]]`))
    const files = Object.assign({}, ...family("oak", ""), ...family("yew", "size = 1 + len('ab')"))
    const lines = printed(
      files,
      `
from rez import _server
asked, request = [], _server.request
_server.request = lambda message, *rest: asked.append(message["op"]) or request(message, *rest)
for family in iter_package_families():
    ordered = sorted(family.iter_packages(), key=lambda each: each.version, reverse=True)
    print(*(variant.requires[1] for each in ordered for variant in each.iter_variants() if variant.root))
print(*asked)`
    )
    expect(lines).toEqual([
      "elm-10 elm-9 elm-3 elm-2 elm-1",
      "elm-10 elm-9 elm-3 elm-2 elm-1",
      "families.list packages.list packages.list package.read package.read"
    ])
  })

  it("raises for a broken definition or attribute only when that is read", () => {
    const files = {
      ...pkg("oak", "1", "import os", "size = 1"),
      ...pkg("oak", "2", "size = 1 / 0"),
      ...pkg("oak", "3", "import os", "size = 3"),
      ...pkg("oak", "4", "size = 4", "tools = 7", late("requires", "['!']"))
    }
    const lines = printed(
      files,
      `
print([(each.qualified_name, raised(lambda: each.size)) for each in iter_packages("oak")])
last = get_latest_package("oak")
print(raised(lambda: last.tools), raised(lambda: last.requires), raised(last.validate_data), raised(lambda: last.hue))
print(*(raised(lambda: get_latest_package(*args)) for args in [("a b",), ("oak", "!"), ("oak", "5", None, True)]))`
    )
    expect(lines).toEqual([
      "[('oak-1', 1), ('oak-2', 'ResourceError'), ('oak-3', 3), ('oak-4', 4)]",
      "PackageMetadataError PackageMetadataError PackageMetadataError AttributeError",
      "PackageRequestError VersionError PackageFamilyNotFoundError"
    ])
  })

  it("finds each kind of package again by URI, by handle and through pickle, and sees a new release", () => {
    const files = {
      ...pkg("oak", "1", 'variants = [["a"], ["b"]]', 'config = {"build_directory": "out"}', commands("env.A = 1")),
      "packages/ash/package.yaml": "name: ash\n",
      "packages/elm.py": 'name = "elm"\nversions = ["1", "2"]\nversion_overrides = {"2": {"tools": ["saw"]}}\n'
    }
    const lines = printed(
      files,
      `
import copy, pickle
for package in map(get_latest_package, ["oak", "ash", "elm"]):
    variant = list(package.iter_variants())[-1]
    twins = [get_variant_from_uri(variant.uri), get_variant(variant.handle.to_dict()), copy.deepcopy(variant)]
    twins.append(pickle.loads(pickle.dumps(variant)))
    print(*(each.qualified_name for each in {variant, *twins}), get_package_from_uri(package.uri) == package != variant,
          twins[-1].tools, twins[-1].commands, twins[-1].config.build_directory)
oak = get_latest_package("oak")
print(get_package_from_uri(oak.uri, ["/elsewhere"]), get_variant_from_uri(oak.uri + "[2]"), get_package("oak", ""))
print(oak.get_variant(0).variants)
os.mkdir(oak.base + "0")
open(oak.base + "0/package.py", "w").close()
print(*(each.version for each in oak.parent.iter_packages()))`
    )
    expect(lines).toEqual([
      "oak-1[1] True None env.A = 1 out",
      "ash[] True None None build",
      "elm-2[] True ['saw'] None build",
      "None None None",
      "[['a'], ['b']]",
      "1 10"
    ])
  })

  it("works out late attributes for a package, a variant, a context and a source folder", () => {
    const tools = late("tools", "[str(this.is_variant), str(in_context())]")
    const early = "@early()\ndef mode():\n    return building"
    const lines = printed(
      { ...pkg("oak", "1", tools, early), ...pkg("ash", "1", late("hue", "1 / 0")) },
      `
from rez.resolved_context import ResolvedContext
oak = get_package("oak", "1")
print(oak.tools, oak.get_variant().tools, ResolvedContext(["oak"]).resolved_packages[0].tools)
source = get_developer_package(oak.uri)
print(source.tools, source.mode, source.get_reevaluated({"building": True}).mode, source.base, source == oak)
print(raised(lambda: get_package("ash", "1").hue), oak.data["tools"].late_binding)`
    )
    expect(lines).toEqual([
      "['False', 'False'] ['True', 'False'] ['True', 'True']",
      "['False', 'False'] False True None False",
      "PackageMetadataError True"
    ])
  })

  it("filters by time and through the singleton, and finds dependents and plug-ins", () => {
    const files = {
      ...pkg("oak", "1", "timestamp = 10", "has_plugins = True"),
      ...pkg("oak", "2", "timestamp = 20", "has_plugins = True"),
      ...pkg("ash", "1", 'requires = ["oak"]', 'plugin_for = ["oak"]'),
      ...pkg("elm", "1", 'variants = [["ash"]]')
    }
    const lines = printed(
      files,
      `
from rez.package_filter import PackageFilterList, Rule, TimestampRule
from rez.package_search import get_plugins, get_reverse_dependency_tree
from rez.resolved_context import ResolvedContext
PackageFilterList.singleton.add_exclusion(TimestampRule.after(15, "oak"))
print(*(each.version for each in PackageFilterList.singleton.iter_packages("oak")),
      ResolvedContext(["oak"]).resolved_packages[0].version, raised(lambda: Rule.parse_rule("since(3)")))
levels, graph = get_reverse_dependency_tree("oak")
print(levels, graph.edges(), get_plugins("oak"), get_plugins("oak", ["/none", "packages"]), raised(lambda: get_plugins("yew")))`
    )
    expect(lines).toEqual([
      "1 1 ConfigurationError",
      "[['oak'], ['ash'], ['elm']] [('ash', 'oak'), ('elm', 'ash')] ['ash'] ['ash'] PackageFamilyNotFoundError"
    ])
  })

  it("gives commands and late functions the same classes, with no server", () => {
    const files = {
      ...pkg("ash", "1", 'tools = ["saw"]'),
      ...pkg(
        "oak",
        "1",
        'requires = ["ash", ".wet-1"]',
        'build_requires = ["elm"]',
        `@late()
def seen():
    from rez.packages import Package
    from rez.resolved_context import ResolvedContext
    return [isinstance(this, Package), isinstance(context, ResolvedContext), context.success,
            *context.resolved_ephemerals, context.implicit_packages == context.requested_packages(True)[1:],
            context.get_tools()["ash"][1]]`,
        commands(
          "import sys",
          "from rez.packages import Variant",
          "print(isinstance(this, Variant), isinstance(resolve.ash, Variant), this.repository.name(), *this.seen)",
          "print(*this.get_requires(True), this.resource.location == this.repository.location, this.version.major + 1)",
          "print('commands' in this.parent.data, 'rez._server' in sys.modules)"
        )
      )
    }
    const { stdout, stderr } = sandbox(files).reeve(["env", "oak", "--", "true"])
    expect(stdout + stderr).toBe(
      "True True filesystem True True True .wet-1 True ['saw']\nash .wet-1 elm True 2\nTrue False\n"
    )
  })
})
