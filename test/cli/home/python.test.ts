import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { fromFolder, serve, workstation } from "../../support/workstation.ts"

const WRITE_WHEELS = `import json, os, sys, zipfile
for name, version, *needs in json.loads(sys.argv[1]):
    os.makedirs(f"index/{name}", exist_ok=True)
    info = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(f"index/{name}/{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", f"print('{name} {version}')")
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\\nName: {name}\\nVersion: {version}\\n" + "".join(f"Requires-Dist: {need}\\n" for need in needs))
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
        wheel.writestr(f"{info}/RECORD", "")`

/** Each wheel is a name, a version and what it needs. */
const withIndex = async (wheels, files) => {
  const box = workstation(files)
  const publish = (more) => box.run("python3", ["-c", WRITE_WHEELS, JSON.stringify(more)])
  publish(wheels)
  delete box.env.PIP_NO_INDEX
  box.env.PIP_INDEX_URL = await serve(fromFolder(`${box.home}/index`))
  return { ...box, publish }
}

const SETUP = `from setuptools import setup
setup(name="ink", version="1", py_modules=["ink"], entry_points={"console_scripts": ["ink = ink:main"]},
      data_files=[("share/ink", ["ink.py"])], install_requires=["nib<2", "absent; python_version < '3'"])`
const PROJECT = { "ink/setup.py": SETUP, "ink/ink.py": "def main():\n    import nib\n" }

describeWith(["python3", "pip3"], "Python packages", () => {
  it.each(["", "--config=--force"])(
    "are built from a setup.py %s, with scripts, data and dependencies",
    async (flags) => {
      const { out } = await withIndex(
        [
          ["nib", "1"],
          ["nib", "2"]
        ],
        PROJECT
      )
      expect(
        await out(
          `reeve link -e main ink ${flags}; reeve exec -e main ink; cd vee/opt/ink; ls share/ink lib/*/site-packages | grep -v cache`
        )
      ).toMatch(/^nib 1\n.*site-packages:\nink-1.dist-info\nink.py\n\nshare\/ink:\nink.py$/)
    }
  )

  it("gain the extras that a dependant wants of a listed one, which keeps its version", async () => {
    const wheels = [
      ["nib", "1"],
      ["ink", "1", "nib; extra == 'fine'"],
      ["ink", "2"],
      ["pen", "1", "ink[fine]"]
    ]
    const { out } = await withIndex(wheels, { "manifest.txt": "pypi:ink -V 1\npypi:pen" })
    expect(await out("reeve lock; reeve link -e a manifest.txt; reeve exec -e a python3 -c 'import ink, nib'")).toBe(
      "ink 1\nnib 1"
    )
  })

  it("are built from a pyproject.toml, and a line of the manifest replaces a dependency", async () => {
    const pyproject =
      '[build-system]\nrequires = ["setuptools"]\nbuild-backend = "setuptools.build_meta"\n[project]\nname = "pen"\nversion = "1"\ndependencies = ["My_Nib"]\n'
    const { out } = workstation({
      "pen/pyproject.toml": pyproject,
      "pen/src/pen.py": "print('pen')",
      "nib/share/a": "",
      "nib/pyproject.toml": "[tool.black]"
    })
    expect(await out("reeve link -e main pen nib -n my_nib; reeve exec -e main python3 -m pen; ls vee/opt")).toBe(
      "pen\nmy_nib\npen"
    )
  })

  it("from the index get a dependency that suits all who need it, with extras", async () => {
    const { out } = await withIndex([
      ["pen", "1", "nib", "cap; extra == 'full'"],
      ["ink", "1", "nib (<2)"],
      ["nib", "1", "pen"],
      ["nib", "2"],
      ["cap", "1"]
    ])
    expect(
      await out("reeve link -e main 'pypi:pen[full]' pypi:ink; reeve exec -e main python3 -c 'import nib, cap'")
    ).toBe("nib 1\ncap 1")
  })

  it("follow the index unless pinned, and a pinned one needs no index", async () => {
    const { out, sh, publish } = await withIndex([
      ["pen", "1", "nib"],
      ["nib", "1"]
    ])
    await out("reeve install pypi:pen")
    publish([["pen", "2"]])
    expect(await out("reeve install pypi:pen; PIP_NO_INDEX=1 reeve install pypi:pen -V 1; ls vee/installs/pen")).toBe(
      "1\n2"
    )
    expect(await sh("reeve install pypi:pen -V 3")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("pip cannot fetch pen==3")
    })
  })

  it("come as an sdist from the index, or as a wheel under any name", async () => {
    const { out } = await withIndex([["nib", "1"]], PROJECT)
    const script =
      "mkdir index/ink; tar -czf index/ink/ink-1.tar.gz ink; mv index/nib/*.whl nib.whl; reeve link -e main pypi:ink nib.whl"
    expect(await out(`${script}; reeve exec -e main ink`)).toBe("nib 1")
  })

  it("run from a checkout with --dev", async () => {
    const { out } = await withIndex([["nib", "1"]], PROJECT)
    const script =
      "reeve link -e main pypi:nib; reeve develop add ink; echo '    print(__file__)' >>ink/ink.py; reeve exec --dev -e main ink"
    expect(await out(`export VEE_DEV=~; ${script}`)).toBe("nib 1\n~/ink/ink.py")
  })
})
