import { readdirSync, utimesSync } from "node:fs"
import { expect, it } from "vitest"
import { commands, sandbox } from "../support/sandbox.ts"

const BOTH = commands('env.PYTHONPATH.append("{root}/py")', 'env.PATH.append("{root}/bin")')
const studio = (payloads, definitions = {}) =>
  sandbox(
    Object.fromEntries(
      Object.entries(payloads).flatMap(([name, files]) =>
        Object.entries({ "package.py": definitions[name] ?? BOTH, ...files }).map(([path, text]) => [
          `packages/${name}/1/${path}`,
          text
        ])
      )
    )
  )

const OLD_NAMESPACE = "__path__ = __import__('pkgutil').extend_path(__path__, __name__)"
const LOOK_UP = `import importlib, importlib.metadata as m
for name in "whole whole.extra flat late late.part ns.a ns.b ns.deep.a ns.deep.b ns.same old.a old.b".split():
    try: print(name, importlib.import_module(name).WHO)
    except (ImportError, AttributeError): print(name, "-")
print(m.version("thing"))`

it("finds the same modules, metadata and programs as without links", () => {
  const who = (name, paths) => Object.fromEntries(paths.split(" ").map((path) => [`py/${path}`, `WHO = "${name}"`]))
  const box = studio({
    oak: {
      ...who("oak", "whole/__init__.py flat.py late/part.py ns/a.py ns/deep/a.py ns/same/__init__.py old/a.py"),
      "py/old/__init__.py": OLD_NAMESPACE,
      "py/thing-9.dist-info/METADATA": "Version: 9",
      "py/__pycache__/x": "",
      "bin/tool": "not executable"
    },
    pine: {
      ...who(
        "pine",
        "whole/__init__.py whole/extra.py flat/__init__.py late/__init__.py ns/b.py ns/deep/b.py ns/same.py old/b.py"
      ),
      "py/old/__init__.py": OLD_NAMESPACE,
      "py/thing-1.dist-info/METADATA": "Version: 1",
      "bin/tool": "#!/bin/sh\necho pine"
    }
  })
  box.write("look.py", LOOK_UP)
  const [linked, plain] = ["--link", "--no-link"].map((flag) =>
    box.reeve(["env", "oak", "pine", flag, "-c", "python3 look.py; tool; ls ~/packages/oak/1/py/__pycache__ >cached"])
  )
  expect(linked).toEqual(plain)
  expect(linked.stdout).toContain("whole oak\nwhole.extra -\nflat oak\nlate pine\nlate.part -\nns.a oak\nns.b pine\n")
})

it.each(["bash", "sh"])("keeps other entries, and a sourced script's, in their places in %s", (shell) => {
  const names = ["a", "b", "c", "d", "e", "f"]
  const prepend = 'env.PYTHONPATH.prepend("{root}")'
  const box = studio(
    Object.fromEntries(
      names.map((name) => [name, { [`${name}.py`]: "", more: "export PYTHONPATH=/sourced:$PYTHONPATH" }])
    ),
    {
      ...Object.fromEntries(names.map((name) => [name, commands(prepend)])),
      b: commands(prepend, 'source("{root}/more")'),
      d: commands(prepend, 'env.PYTHONPATH.prepend("/outside")')
    }
  )
  const { stdout } = box.reeve(
    [
      "env",
      ...names,
      "--shell",
      shell,
      "-c",
      "IFS=:; for each in $PYTHONPATH; do echo $(cd $each 2>&- && ls *.py | grep -v package || echo $each) | xargs; done"
    ],
    { env: { REZ_LINK_ENVIRONMENTS: "1" } }
  )
  expect(stdout).toBe("e.py f.py\n/outside\nc.py d.py\n/sourced\na.py b.py\n")
})

it("collects old folders, but not one in use, and launches unlinked where it cannot write", () => {
  const box = studio({ oak: { "py/a.py": "" }, pine: { "py/b.py": "" } })
  const env = { REZ_LINKED_VARIABLES: "PYTHONPATH" }
  const launch = (more = {}) =>
    box.reeve(["env", "oak", "pine", "--link", "--", "printenv", "PYTHONPATH"], { env: { ...env, ...more } })
  const made = (file) => {
    box.write(`packages/oak/1/py/${file}`, "")
    return launch().stdout.trim().replace("~", box.home)
  }
  const [idle, busy] = [made("one.py"), made("two.py")]
  box.write(`${busy.slice(box.home.length)}.users/${process.pid}`, "")
  for (const folder of [idle, busy]) utimesSync(`${folder}.users`, 0, 0)
  const fresh = made("three.py")
  expect(
    readdirSync(`${fresh}/..`)
      .filter((name) => !name.endsWith(".users"))
      .sort()
  ).toEqual([busy, fresh].map((path) => path.split("/").at(-1)).sort())
  expect(launch({ REZ_LINKED_ENVIRONMENTS_PATH: "/dev/null/x" })).toMatchObject({
    stdout: "~/packages/oak/1/py:~/packages/pine/1/py\n",
    stderr: expect.stringContaining("is not linked")
  })
})
