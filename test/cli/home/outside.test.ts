import { readFileSync } from "node:fs"
import { createServer } from "node:https"
import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { fromFolder, serve, workstation } from "../../support/workstation.ts"

describeWith(["git", "git-lfs"], "a git source", () => {
  it("gets its files from LFS with no filter set up, and says when git-lfs is missing", async () => {
    const { out, sh } = workstation({ "ink/share/a.lut": "colours", "none/git-lfs": "#!/bin/sh\nexit 1" })
    await out("chmod +x none/*; cd ink; git init -q; git lfs install --local; git lfs track '*.lut'; snapshot .")
    expect((await sh("PATH=~/none:$PATH reeve install git+ink")).stderr).toContain("share/a.lut is kept in Git LFS")
    expect(await out("reeve install git+ink; cat vee/opt/ink/share/a.lut")).toBe("colours")
  })

  it("may be shallow, and be deepened later", async () => {
    const { out } = workstation({ "full/share/a": "one\n" })
    const shown = await out(`snapshot full; first=$(tip full); echo two >full/share/a; snapshot full
      git clone -q --depth 1 file://$PWD/full ink; reeve install git+ink; cat vee/opt/ink/share/a
      git -C ink fetch -q --unshallow; reeve install git+ink -V $first; cat vee/opt/ink/share/a`)
    expect(shown).toBe("two\none")
  })
})

describeWith(["openssl", "tar"], "a download", () => {
  it("trusts SSL_CERT_DIR, and names a place of trust that cannot be read", async () => {
    const { home, out, sh } = workstation({ "share/a": "one" })
    await out(`tar -czf ink.tgz share; mkdir trusted
      openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out trusted/own.pem -subj /CN=own -addext subjectAltName=IP:127.0.0.1
      openssl rehash trusted`)
    const keys = { key: readFileSync(`${home}/key`), cert: readFileSync(`${home}/trusted/own.pem`) }
    const site = await serve(undefined, createServer(keys, fromFolder(home)))
    const install = `reeve install ${site.replace("http", "https")}/ink.tgz`
    expect((await sh(`SSL_CERT_DIR=~/gone ${install}`)).stderr).toContain("~/gone cannot be read")
    expect(await out(`SSL_CERT_DIR=~/gone:~/trusted ${install}; cat vee/opt/ink/share/a`)).toBe("one")
  })
})

describeWith(["git"], "a lock", () => {
  it("is found in the default repository, and is not left stale in silence", async () => {
    const { out } = workstation({ "ink/share/a": "", "team/manifest.txt": "git+~/ink" })
    const said = await out(`snapshot ink; snapshot team; reeve repo add team; reeve lock
      { reeve add --update; reeve commit -m pin; reeve lock; reeve commit -m lock; } 2>&1`)
    expect(said.match(/reeve\.lock is out of date/g)).toHaveLength(2)
  })
})

it("keeps a name that was guessed from a dated folder, where a home or a lock has it", async () => {
  const { out } = workstation({ "show_2031/grade/share/a": "", "manifest.txt": "show_2031/grade" })
  const names = await out(`reeve install show_2031/grade -n show; reeve lock; ls vee/installs
    export VEE=~/second; reeve install manifest.txt; ls second/installs
    export VEE=~/third; reeve install show_2031/grade; ls third/installs`)
  expect(names).toBe("show\nshow\ngrade")
})

it("hints at -e only for a command that has it", async () => {
  const { sh } = workstation()
  expect((await sh("reeve init; reeve upgrade")).stderr).toContain("or start one with reeve repo init")
  expect((await sh("reeve exec true")).stderr).toContain("with -e")
})

describeWith(["cmake", "make", "cc"], "a project for CMake with a Makefile too", () => {
  it("is built as --build-system says, and finds its library", async () => {
    const { out, sh } = workstation({
      "ink/Makefile": "all:\n\tfalse",
      "ink/CMakeLists.txt":
        "cmake_minimum_required(VERSION 3.14)\nproject(ink C)\nadd_library(nib SHARED nib.c)\nadd_executable(ink ink.c)\ntarget_link_libraries(ink nib)\ninstall(TARGETS nib ink)",
      "ink/nib.c": "int width(void) { return 3; }",
      "ink/ink.c": "int width(void); int main(void) { return width(); }"
    })
    expect(await out("reeve install ink --build-system cmake; vee/opt/ink/bin/ink || echo $?")).toBe("3")
    expect((await sh("reeve install ink --build-system python")).stderr).toContain("no file that python builds from")
  })
})
