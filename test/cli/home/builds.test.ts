import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { workstation } from "../../support/workstation.ts"

const HELLO = "#include <stdio.h>\nint main(void) { puts(WORD); return 0; }\n"

it("a failed build shows the end of its log, and leaves no install", async () => {
  const { sh } = workstation({ "ink/vee-build.sh": "mkdir -p $VEE_INSTALL_PATH; seq 100; false" })
  const { status, stdout, stderr } = await sh(
    "reeve link -e main ink -V 1; status=$?; ls -A vee/installs; wc -l <vee/builds/ink/1/*.log; exit $status"
  )
  expect([status, stdout]).toEqual([1, "101\n"])
  expect(stderr).toMatch(
    /error: ink: vee-build.sh ended with status 1\n {2}\| 81\n.*\| 100\n {2}the whole log is ~\/vee\/builds\/ink\/1\/[\w-]+\.log\n/s
  )
})

it.each([
  ["fails", "exit 1"],
  ["is killed", "kill -KILL $PPID"]
])("a reinstall that %s gives way to the install that was there", async (_, ending) => {
  const { out } = workstation({
    "ink/vee-install.sh": `mkdir -p "$1/share"; echo $TRY >"$1/share/a"; [ $TRY = first ] || ${ending}`
  })
  const install = "reeve install ink -V 1"
  expect(
    await out(
      `TRY=first ${install}; TRY=second ${install} --force || TRY=third ${install}; cat vee/opt/ink/share/a; ls -A vee/installs/ink`
    )
  ).toBe("first\n.1.json\n1")
})

it("commands that want one install build it once, and say who waits for whom", async () => {
  const { out } = workstation({
    "ink/vee-build.sh": "echo built >>~/count; until grep -qs waiting ~/second; do sleep 0.05; done"
  })
  const install = "reeve install ink -V 1"
  expect(
    await out(
      `VEE_LOCK_CONTENT=farm7 ${install} & until [ -e count ]; do sleep 0.05; done; ${install} 2>second; wait; cat count second`
    )
  ).toBe("built\nwaiting for farm7, who holds the installs of ink")
})

it("gc waits for a command that is adding to the home", async () => {
  const { out } = workstation({
    "ink/share/a": "kept",
    "ink/vee-build.sh": "touch ~/begun; until grep -qs waiting ~/said; do sleep 0.05; done"
  })
  expect(
    await out(
      "reeve link -e main ink & until [ -e begun ]; do sleep 0.05; done; reeve gc -p 2>said; wait; cat vee/environments/main/share/a"
    )
  ).toBe("kept")
})

it("hooks can be named, in the package or in the manifest's folder, where a change builds again", async () => {
  const { out } = workstation({
    "ink/tools/make.sh": "set -e; mkdir ../out; echo $VEE_STEP >../out/a; VEE_BUILD_SUBDIR=out; exit 0",
    "pen/a": "",
    "site/place.sh": 'mkdir -p "$1"; echo one >"$1/a"',
    "site/list.txt": "../ink --build-sh tools/make.sh\n../pen -V 1 --install-sh repo:place.sh"
  })
  expect(
    await out(
      "reeve install site/list.txt; sed -i s/one/two/ site/place.sh; reeve install site/list.txt; cat vee/opt/{ink,pen}/a"
    )
  ).toBe("build\ntwo")
})

it("the umask holds, nothing is left open to the world, and --hard-link shares files", async () => {
  const { out } = workstation({
    "ink/share/a": "",
    "pen/vee-build.sh": "touch open; chmod 666 open; ln -s nowhere dangling"
  })
  const script =
    "umask 027; reeve link -e main ink --hard-link pen; stat -Lc %a vee/environments/main vee/opt/pen/open; test ink/share/a -ef vee/opt/ink/share/a"
  expect(await out(script)).toBe("750\n664")
})

describeWith(["python3"], "with Python", () => {
  it("recipes give a source its URL, version and steps", async () => {
    const { out } = workstation({
      "src/a": "from src\n",
      "site/manifest.txt": "ink\npen",
      "site/packages/ink.py":
        'class Package:\n    url, version = "../src", 3\n    def build(self, pkg):\n        open(pkg.build_path + "/b", "w").write(pkg.install_name + "\\n")\n',
      "site/packages/pen.sh": 'url=../src version=4\nextract() { cp a "$1/c"; }\ninstall() { mkdir "$2"; cp c "$2"; }\n'
    })
    expect(await out("reeve install site/manifest.txt; cat vee/installs/{ink/3/b,pen/4/c}")).toBe("ink/3\nfrom src")
  })

  it("any condition works, an include cannot change its includer's names, and a fault has its line", async () => {
    const { sh } = workstation({
      "ink/a": "",
      "inner.txt": "% set sites = ()\n",
      "list.txt":
        "% set sites = ('n', 's')\n% eval import math; size = math.floor(len(sites))\n% include inner.txt\n% if size == 2 and re.match('n', sites[0])\nink\n% endif\n",
      "bad.txt": "\n% if sight == 1\n% endif"
    })
    const { stdout, stderr } = await sh("reeve install list.txt; ls vee/opt; reeve install bad.txt")
    expect([stdout, stderr]).toEqual([
      "ink\n",
      expect.stringContaining("error: ~/bad.txt, line 2: NameError: name 'sight' is not defined")
    ])
  })
})

describeWith(["cc", "make", "cmake", "autoreconf"], "native sources", () => {
  it("build by CMake", async () => {
    const lists = "cmake_minimum_required(VERSION 3.10)\nproject(hi C)\nadd_executable(hi hi.c)\ninstall(TARGETS hi)\n"
    const { out } = workstation({ "hi-1/hi.c": HELLO, "hi-1/CMakeLists.txt": lists })
    expect(
      await out(
        "tar -cJf hi.txz hi-1; reeve link -e main hi.txz --config=-DCMAKE_C_FLAGS=-DWORD=__func__; reeve exec -e main hi"
      )
    ).toBe("main")
  })

  it("build by autotools", async () => {
    const template =
      "AC_INIT([hi],[1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n"
    const { out } = workstation({
      "hi/hi.c": HELLO.replace("WORD", "PACKAGE_STRING"),
      "hi/configure.ac": template,
      "hi/Makefile.am": "bin_PROGRAMS = hi\n"
    })
    expect(await out("reeve link -e main hi --autoconf --make-install; reeve exec -e main hi")).toBe("hi 1")
  })
})

describeWith(["cc", "patchelf"], "relocation", () => {
  const prebuilt = async () => {
    const box = workstation({
      "word.c": 'const char *word(void) { return "found"; }',
      "hi.c": `const char *word(void);\n${HELLO}`,
      "word/lib/pkgconfig/word.pc": "prefix=/old\n"
    })
    await box.out(
      "mkdir -p hi/bin; cc -shared -fPIC -Wl,-soname,libword.so.2 word.c -o word/lib/libword.so.2; cc -DWORD='word()' hi.c word/lib/libword.so.2 -o hi/bin/hi"
    )
    return box
  }

  it.each(["--relocate AUTO", "--set-rpath '$(prefix word)/lib,$ORIGIN'"])(
    "by %s lets a program find its library",
    async (flags) => {
      const { out } = await prebuilt()
      expect(
        await out(
          `reeve link -e main word -V 1 --relocate SELF,PKGCONFIG hi --hard-link ${flags}; reeve exec -e main hi; cat vee/opt/word/lib/pkgconfig/*; patchelf --print-rpath hi/bin/hi`
        )
      ).toBe("found\nprefix=~/vee/installs/word/1")
    }
  )

  it("works on any folder, and can be tried first", async () => {
    const { out } = await prebuilt()
    expect(
      await out(
        "reeve install word -V 1; reeve relocate --scan; reeve relocate -n hi; hi/bin/hi || reeve relocate hi >&2; hi/bin/hi"
      )
    ).toBe("~/vee/installs/word/1/lib/libword.so.2\nbin/hi: ~/vee/installs/word/1/lib\nfound")
  })
})

it("repackaged installs go into another home with their dependencies, and are not built again", async () => {
  const { out } = workstation({
    "pen/vee-build.sh": "mkdir share; echo built >>share/pen",
    "pen/vee-manifest.txt": "../nib -V 2",
    "nib/share/nib": "nib\n"
  })
  expect(
    await out(`reeve install pen -V 1; reeve repackage -d out pen >lines; ls out; tail -1 lines >list.txt; rm -r pen nib
      reeve link --home other -e main list.txt; cat other/environments/main/share/*`)
  ).toBe("nib-2-any.tgz\npen-1-any.tgz\nnib\nbuilt")
})
