import { renameSync, rmSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { commands, ROOT, sandbox } from "../support/sandbox.ts"

const kiln = (version) => ({
  [`packages/kiln/${version}/package.py`]: `tools = ["fire"]\n${commands('env.PATH.append("{root}")')}`,
  [`packages/kiln/${version}/fire`]: '#!/bin/sh\necho "$REZ_USED_RESOLVE" "$@"\n'
})

const shop = () => {
  const box = sandbox({ ...kiln(1), ...kiln(2), "packages/clay/1/package.py": "" })
  const env = { PATH: `${ROOT}/dist/tools:${box.env.PATH}` }
  const sh = (script) => {
    const { stdout, stderr } = box.run("bash", ["-c", script], { env })
    return stdout + stderr
  }
  sh("reeve suite --create shop; for v in 1 2; do reeve env kiln-$v -o $v.rxt; reeve suite shop -a $v.rxt -c v$v; done")
  return sh
}

it("names tools by priority, prefix and alias, and works after a move", () => {
  const sh = shop()
  expect(sh("shop/bin/fire '$HOME' --x; reeve suite shop -t -v | grep -c overridden")).toBe("kiln-2 $HOME --x\n1\n")
  expect(
    sh(
      "reeve suite shop -c v1 -p old_; reeve suite shop -c v2 --alias fire blaze; mv shop moved; ls moved/bin; moved/bin/old_fire"
    )
  ).toBe("blaze\nold_fire\nkiln-1\n")
  expect(sh("reeve suite moved --find-resolve kiln-2; PATH=$PWD/moved/bin:$PATH reeve status blaze | head -1")).toBe(
    "v2\n'blaze' is a suite tool:\n"
  )
})

it("takes the wrapper's own options", () => {
  const sh = shop()
  expect(sh("shop/bin/fire a +p clay kiln-1; shop/bin/fire ++versions; shop/bin/fire +h | grep -c ++peek")).toBe(
    "kiln-1 clay-1 a\n* kiln-2\n  kiln-1\n1\n"
  )
})

it("refuses a bad name or a damaged suite, and leaves the suite as it was", () => {
  const sh = shop()
  expect(sh("reeve suite shop -c v1 --alias fire ../x; ls shop shop/bin | xargs")).toMatch(
    /^shop: bin contexts suite.yaml shop\/bin: fire\nerror: .*cannot be the name/
  )
  expect(sh("echo 'contexts: [1]' >shop/suite.yaml; reeve suite shop")).toMatch(
    /^error: ~\/shop\/suite.yaml: not a usable suite/
  )
})

describeWith(["gcc", "patchelf"], "a bundle", () =>
  it("runs after it has moved and its originals have gone, libraries included", () => {
    const box = sandbox({
      "packages/yarn/1/package.py": "",
      "packages/loom/1/package.py": `hashed_variants = True\nvariants = [["absent"], ["yarn"]]\n${commands('env.PATH.append("{root}")')}`,
      "packages/absent/1/package.py": "",
      "yarn.c": "int ply(void) { return 4; }",
      "main.c": "int ply(void); int main(void) { return ply(); }"
    })
    box.reeve(["env", "loom", "yarn", "-o", "a.rxt"])
    const compile =
      "mkdir $REZ_LOOM_ROOT; gcc -shared yarn.c -o $REZ_YARN_ROOT/libyarn.so; gcc main.c -L$REZ_YARN_ROOT -Wl,-rpath,$REZ_YARN_ROOT -lyarn -o $REZ_LOOM_ROOT/weave"
    box.reeve(["env", "-i", "a.rxt", "-c", compile])
    expect(box.reeve(["bundle", "a.rxt", "crate"])).toMatchObject({ status: 0, stderr: "" })
    renameSync(`${box.home}/crate`, `${box.home}/moved`)
    rmSync(`${box.home}/packages`, { recursive: true })
    expect(box.reeve(["env", "-i", "moved/context.rxt", "--", "weave"])).toMatchObject({ status: 4, stderr: "" })
  })
)

describeWith(["gcc", "patchelf", "readelf"], "a bundle's run path", () =>
  it.each([
    ["disable", "RPATH"],
    ["enable", "RUNPATH"]
  ])("is followed through a link and, with --%s-new-dtags, stays an %s", (tags, kind) => {
    const { run, reeve } = sandbox({ "packages/loom/1/package.py": "", "main.c": "int main(void) { return 0; }" })
    const sh = (code) => run("sh", ["-c", code]).stdout
    sh(`ln -s packages studio; mkdir studio/loom/1/lib`)
    sh(`gcc main.c -Wl,--${tags}-new-dtags,-rpath,$PWD/studio/loom/1/lib -o studio/loom/1/weave`)
    reeve(["env", "loom", "-o", "a.rxt"])
    reeve(["bundle", "a.rxt", "crate"])
    expect(sh("readelf -d crate/packages/loom/1/weave")).toMatch(new RegExp(`\\(${kind}\\).*\\[\\$ORIGIN/lib\\]`))
  })
)
