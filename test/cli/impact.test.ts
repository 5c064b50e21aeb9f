import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { releasable } from "../support/releasing.ts"

const SITE = `mkdir -p ~/site/loom/0 ~/site/show/1; touch ~/site/loom/0/package.py
echo 'requires = ["loom"]' >~/site/show/1/package.py; echo show >~/shows.txt`

const guarded = () => {
  const box = releasable({ release_guard_requests: "~/shows.txt" })
  box.sh(SITE)
  return box
}

describeWith(["git", "python3"], "impact and the guard", () => {
  it("refuses a release before anything is built, whatever the package's own settings say", () => {
    const { sh } = guarded()
    sh(`printf '@early()\\ndef requires():\\n    return ["show"]\\nconfig = {"release_guard_requests": None}\\n' >>package.py
git commit -qam cycle; git push -q`)
    expect(sh("reeve impact --add .")).toMatch(/broken: show\n.*cycle|cycle[\s\S]*2 broken/)
    expect(sh("reeve release")).toMatch(/broken: show[\s\S]*cycle[\s\S]*--no-guard/)
    expect(sh("ls . ~/site/loom | grep -v :; git tag")).toBe("package.py\n\n0\n")
    expect(sh("reeve release --no-guard")).toContain("released loom-1")
  })

  it("lets a harmless release through", () => {
    expect(guarded().sh("reeve release")).toContain("released loom-1")
  })

  it("guards the Python API", () => {
    const script = `import os
from rez.config import config
from rez.package_move import move_package
from rez.package_remove import remove_package, remove_package_family
from rez.packages import get_package
site = os.path.expanduser("~/site")
loom = get_package("loom", "0")
for change in (
    lambda: remove_package("loom", "0", site),
    lambda: remove_package_family("loom", site, force=True),
    lambda: move_package(loom, site + "2"),
    lambda: loom.repository.ignore_package("loom", "0"),
):
    try:
        change()
    except Exception as error:
        print("broken: show" in str(error))
config.override("release_guard_requests", None)
print(remove_package("loom", "0", site))`
    expect(guarded().sh(`reeve python -c '${script}'`)).toBe("True\n".repeat(5))
  })

  it("searches suites through looping links, and spares a bundle", () => {
    const said = guarded().sh(`mkdir ~/shows; cd ~/shows; reeve env show -o a.rxt; reeve bundle a.rxt packed >/dev/null
reeve suite --create shop; reeve suite shop --add a.rxt -c tools; ln -s . here; ln -s loop loop; ln -s none lost.rxt
reeve impact --remove loom .`)
    expect(said.match(/^(?:broken|failing): .*/gm)?.map((line) => line.replace(/\S*shows\//, ""))).toEqual([
      "broken: a.rxt",
      "broken: shop/contexts/tools.rxt",
      "failing: lost.rxt"
    ])
    expect(said).toContain("4 environments: 2 broken, 1 failing, 1 same")
  })
})
