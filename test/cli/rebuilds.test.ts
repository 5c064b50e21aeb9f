// A build writes in place, so whatever stops it must not cost the installed files, nor the developer's.
import { spawn } from "node:child_process"
import { once } from "node:events"
import * as fs from "node:fs"
import { expect, it, vi } from "vitest"
import { describeWith } from "../support/programs.ts"
import { REEVE, ROOT, sandbox } from "../support/sandbox.ts"

const loom = (script, more = "") => ({
  "src/package.py": `# my notes\nname = "loom"\nversion = "1"\nbuild_command = "sh {root}/make.sh {install_path} {root}"\n${more}`,
  "src/make.sh": script
})
const withShell = (files) => {
  const box = sandbox(files)
  const env = { PATH: `${ROOT}/bin:${box.env.PATH}` }
  return { ...box, sh: (script) => box.run("bash", ["-c", `exec 2>~/said; cd src; ${script}`], { env }).stdout }
}

const TWO_FILES = "echo $COAT >$1/a; [ $COAT = old ] || { mkdir $1/more; touch ~/begun; sleep 60; }; echo $COAT >$1/b"
const stopRebuild = async (signal) => {
  const box = withShell(loom(TWO_FILES))
  box.sh("COAT=old reeve build -i")
  const options = { cwd: `${box.home}/src`, env: { ...box.env, COAT: "new" }, stdio: "ignore", detached: true }
  const child = spawn(REEVE, ["build", "-i"], options)
  await vi.waitFor(() => expect(fs.existsSync(`${box.home}/begun`)).toBe(true), 20_000)
  // A build that is alive is left alone.
  expect(box.sh("reeve env loom -c 'cat $REZ_LOOM_ROOT/a'")).toBe("new\n")
  process.kill(signal === "SIGKILL" ? -child.pid : child.pid, signal)
  await once(child, "exit")
  return box
}
const AS_IT_WAS = "old\nold\n1\na\nb\nbuild.rxt\npackage.py\n"
const LOOK = "cd ~/packages/loom; cat 1/a 1/b; ls -A; ls -A 1"

it.each(["SIGINT", "SIGTERM", "SIGHUP"])("puts the old files back after %s", async (signal) =>
  expect((await stopRebuild(signal)).sh(LOOK)).toBe(AS_IT_WAS)
)

it.each(["env loom -- true", "cp loom --dest-path ~/far --allow-empty", "pkg-ignore -u loom-1 ~/packages"])(
  "restores a killed rebuild at the next command: %s",
  async (line) => expect((await stopRebuild("SIGKILL")).sh(`reeve ${line} >/dev/null; ${LOOK}`)).toBe(AS_IT_WAS)
)

it("does not undo what rez has installed since a rebuild was killed", async () => {
  const { sh } = await stopRebuild("SIGKILL")
  const asRez =
    "cd ~/packages/loom/1; echo rez | tee a >b; echo {} >build.rxt; chmod u+w *.py; echo timestamp = 1 >>package.py"
  expect(sh(`${asRez}; reeve env loom -c 'cat $REZ_LOOM_ROOT/[ab]'; ls -A ..`)).toBe("rez\nrez\n1\n")
})

it("writes through no link of an earlier build, and keeps the links that it does not replace", () => {
  const { sh } = withShell({
    ...loom(
      "if [ $LINK ]; then ln -s $2/python $2/docs $2/package.py $1; else mkdir -p $1/python; echo built >$1/python/a; fi"
    ),
    "src/python/a": "mine\n",
    "src/docs/a": "mine\n"
  })
  expect(
    sh("LINK=1 reeve build -i; reeve build -i; cat python/a ~/packages/loom/1/{python,docs}/a; head -1 package.py")
  ).toBe("mine\nbuilt\nmine\n# my notes\n")
})

it("refuses a build that makes its folder a link to the sources, and leaves them whole", () => {
  const { sh } = withShell(loom("if [ $LINK ]; then rm -rf $1; ln -s $2 $1; else echo old >$1/a; fi"))
  expect(sh("reeve build -i; LINK=1 reeve build -i; echo $?; cat ~/packages/loom/1/a; head -1 package.py; ls")).toBe(
    "1\nold\n# my notes\nbuild\nmake.sh\npackage.py\n"
  )
})

it("brings back a nested variant that a failed rebuild removed", () => {
  const { sh } = withShell({
    ...loom("[ ! $FAIL ] || { rm -rf $1; exit 1; }; echo made >$1/a", 'variants = [["yarn"], ["yarn", "dye"]]'),
    "packages/yarn/1/package.py": "",
    "packages/dye/1/package.py": ""
  })
  expect(sh("reeve build -i; FAIL=1 reeve build -i; cat ~/packages/loom/1/yarn/{a,dye/a}")).toBe("made\nmade\n")
})

it("leaves the definition readable under a strict umask, and says that the folder is not", () => {
  const { sh } = withShell({ ...loom("true"), "packages/.keep": "" })
  expect(
    sh("chmod 755 ~/packages; umask 077; reeve build -i; stat -c %a ~/packages/loom/1/package.py; cat ~/said")
  ).toMatch(/^444\n.*only its owner can read ~\/packages\/loom;/s)
})

it("copies the modes of roots and read-only folders, into a read-only family", () => {
  const { sh } = withShell({
    "src/.keep": "",
    "packages/loom/2/package.py": 'variants = [["yarn"]]',
    "packages/loom/2/yarn/lib/data": "",
    "far/loom/1/package.py": ""
  })
  const copying =
    "chmod 750 . yarn; chmod 555 yarn/lib ~/far/loom; for _ in 1 2; do reeve cp loom --dest-path ~/far -o; done"
  expect(
    sh(
      `cd ~/packages/loom/2; { ${copying}; } >/dev/null; cd ~/far/loom; stat -c %a . 2 2/yarn 2/yarn/lib; chmod -R u+w ~`
    )
  ).toBe("555\n750\n750\n555\n")
})

it("keeps the mode of a file that is saved again", () => {
  const { sh } = withShell({ "src/.keep": "", "packages/loom/1/package.py": "" })
  expect(sh("reeve env loom -o a.rxt; chmod 640 a.rxt; umask 0; reeve env loom -o a.rxt; stat -c %a a.rxt")).toBe(
    "640\n"
  )
})

describeWith(["cmake", "make"], "CMake", () => {
  it("installs below a linked folder without touching the source", () => {
    const { sh } = withShell({
      "src/package.py": 'name = "loom"\nversion = "1"',
      "src/python/a.py": "a\n",
      "src/python/b.py": "b\n",
      "src/extra/c.py": "c\n",
      "src/CMakeLists.txt": `cmake_minimum_required(VERSION 3.14)
project(loom NONE)
include(RezBuild)
rez_install_dirs(python DESTINATION . LOCAL_SYMLINK)
rez_install_files(python/a.py DESTINATION . LOCAL_SYMLINK)
rez_install_dirs(extra/ DESTINATION python)`
    })
    expect(sh("reeve build -i >&2; cat python/* ~/packages/loom/1/python/*")).toBe("a\nb\na\nb\nc\n")
  })
})

describeWith(["/usr/bin/pip3"], "pip", () => {
  it("makes a package of a wheel, and leaves it alone the second time", () => {
    const info = "yarn-1.0.dist-info"
    const { sh } = withShell({
      "src/yarn.py": "print('spun')",
      [`src/${info}/METADATA`]: "Metadata-Version: 2.1\nName: yarn\nVersion: 1.0\n",
      [`src/${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
      [`src/${info}/RECORD`]: "yarn.py,,\n"
    })
    sh(`python3 -m zipfile -c yarn-1.0-py3-none-any.whl yarn.py ${info}; reeve bind python --exe /usr/bin/python3`)
    const install = "PIP_NO_INDEX=1 PIP_DISABLE_PIP_VERSION_CHECK=1 reeve pip -i *.whl >&2"
    expect(sh(`${install}; cd; reeve env yarn -- python -c 'import yarn'`)).toBe("spun\n")
    expect(
      sh(`echo kept | tee ~/packages/yarn/1.0/*/python/yarn.py; ${install}; cat ~/packages/yarn/1.0/*/python/yarn.py`)
    ).toBe("kept\nkept\n")
  })
})
