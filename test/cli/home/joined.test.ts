import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { GIT_IDENTITY } from "../../support/releasing.ts"
import { commands, ROOT, sandbox } from "../../support/sandbox.ts"

const HELPERS = `exec 2>&1
pkg() { mkdir -p packages/$1/$2; echo "$3" >packages/$1/$2/package.py; }
resolved() { reeve link -e show manifest.txt 2>link.log || cat link.log; reeve exec -e show printenv REZ_USED_RESOLVE; }
lock() { reeve lock "$@" 2>&1 | grep -v installing; }`

const machine = (files) => {
  const box = sandbox({
    ".gitconfig": GIT_IDENTITY,
    "packages/lang/2/package.py": "",
    "packages/lang/3/package.py": "",
    ...files
  })
  return (script) =>
    box.run("bash", ["-c", `${HELPERS}\n${script}`], {
      env: { PATH: `${ROOT}/bin:${box.env.PATH}`, VEE: `${box.home}/vee` }
    }).stdout
}

it("chooses a source's variant to go with the packages, and reads a source's package.py", () => {
  const sh = machine({
    "manifest.txt": `tool -v '{"requires": "lang-3", "runtime": "BUILT=new"}' '{"requires": "lang<3", "runtime": "BUILT=old"}'\nplugin`,
    "tool/share/a": "",
    "plugin/share/b": "",
    "plugin/package.py": 'name = "plugin"\nrequires = ["lang-2"]'
  })
  expect(sh("resolved; reeve exec -e show printenv BUILT")).toBe("lang-2\nold\n")
  expect(sh("echo rez:lang-3 >>manifest.txt; resolved")).toMatch(/^error: [\s\S]*plugin[\s\S]*lang-2/m)
})

it("lets a source stand for a family, and puts the environment, the packages and the caller on PATH in that order", () => {
  const sh = machine({
    "manifest.txt": "my-lib --version 1.5\nrez:paint\nrez:.gpu-1",
    "my-lib/bin/a": "",
    "packages/paint/1/package.py": `requires = ["my_lib-1"]\n${commands('env.PATH.append("/paint")', 'alias("hi", "echo hi")')}`
  })
  expect(
    sh("resolved; PATH=/mine:$PATH reeve exec -e show printenv PATH | cut -d: -f1-3; reeve exec -e show hi '$X'")
  ).toBe("paint-1\n~/vee/environments/show/bin:/paint:/mine\nhi $X\n")
  expect(sh('eval "$(reeve exec -e show --export)"; echo $REZ_EPH_GPU_REQUEST $VEE_EXEC_ENV')).toBe("1 show\n")
})

it("adds, removes and rolls back packages, and says so", () => {
  const sh = machine({ "packages/paint/1/package.py": 'requires = ["lang"]', "packages/ink/1/package.py": "" })
  expect(sh("reeve link -e show rez:paint")).toBe("show:\n  added rez:lang 3\n  added rez:paint 1\n")
  expect(sh("pkg paint 2 'requires = [\"lang\"]'; reeve link -e show rez:ink")).toBe("show:\n  added rez:ink 1\n")
  expect(sh("reeve unlink -e show rez:paint; reeve rollback -e show 2>&1 | tail -2")).toBe(
    "show:\n  removed rez:lang 3\n  removed rez:paint 1\n  added rez:lang 3\n  added rez:paint 1\n"
  )
  expect(sh("reeve link -e show rez:ink --version 2")).toContain("--version cannot follow it")
})

it("moves only what must move with an update, and holds a hidden package and its variant", () => {
  const sh = machine({
    "manifest.txt": "rez:lang\nrez:paint\nrez:ink",
    "packages/paint/1/package.py": 'requires = ["lang-2"]',
    "packages/ink/1/package.py": 'variants = [["paper"], []]',
    "packages/paper/0/.keep": ""
  })
  sh("lock; pkg paint 2 'requires = [\"lang-3\"]'; pkg lang 4; pkg ink 2; pkg paper 1; touch packages/paint/.ignore1")
  expect(sh("resolved")).toBe("lang-2 paint-1 ink-1\n")
  expect(sh("rm -r packages/paper/1; lock --update paint")).toBe(
    "~/reeve.lock:\n  changed rez:lang 2 to 3\n  changed rez:paint 1 to 2\n"
  )
  expect(sh("lock --update nothing")).toContain("the lock has no nothing")
})

it("refuses a lock of other branches, of another machine, or that is damaged", () => {
  const sh = machine({ "manifest.txt": "% if os.environ.get('OLD')\nrez:lang-2\n% else\nrez:lang\n% endif" })
  expect(sh("lock >/dev/null; OLD=1 lock --check")).toContain("other branches")
  expect(sh("OLD=1 lock >/dev/null; pkg lang 4; OLD=1 resolved; resolved")).toBe("lang-2\nlang-3\n")
  expect(sh(`REZ_PLATFORM_MAP_JSON='{"os": {"^.+$": "other"}}' lock --check`)).toMatch(
    /was made for .* and this machine is .* other/
  )
  expect(sh('sed -i \'s/"format": 1/"format": 2/\' reeve.lock; lock')).toContain("the format is 2")
})

it("keeps what was provided in an environment, and optional packages in a lock", () => {
  const sh = machine({
    "manifest.txt": "rez:lang\nrez:app",
    "packages/app/1/package.py": 'provides = ["lang-1.5"]\noptional_requires = ["theme"]'
  })
  const on = "export REZ_SOLVER_EXTENSIONS=1"
  expect(sh(`${on}; lock >/dev/null; pkg theme 1; resolved; lock >/dev/null; resolved`)).toBe("app-1\ntheme-1 app-1\n")
  expect(sh("reeve exec -e show printenv REZ_LANG_VERSION")).toBe("1.5\n")
  expect(sh("lock --check")).toContain("was made with solver_extensions, which is off here")
  expect(sh("reeve link -e real rez:lang; reeve exec -e show -e real true")).toContain("have both lang-3 and")
})

describeWith(["git", "tar"], "a lock of sources", () =>
  it("pins dependencies, refuses changed bytes, and lets an update take them", () => {
    const sh = machine({
      "manifest.txt": "top.tgz",
      "top/share/top": "1",
      "top/vee-manifest.txt": "git+dep",
      "dep/share/dep": "1"
    })
    const commit = "(cd dep; git init -q; git add .; git commit -qm x)"
    sh(`${commit}; tar czf top.tgz top; lock; printf 2 | tee dep/share/dep >top/share/top; ${commit}`)
    const linked = (home) =>
      `export VEE=~/${home}; reeve link -e show manifest.txt 2>&1 | grep -A1 error; cat $VEE/environments/show/share/{top,dep}`
    expect(sh(linked("second"))).toBe("11")
    expect(sh(`tar czf top.tgz top; ${linked("third")}`)).toMatch(
      /^error: top .*sha256:\w{64}, not sha256:\w{64}\nhint: .*lock --update top/
    )
    expect(sh(`lock --update top; ${linked("third")}`)).toMatch(/changed top sha256:\w+ to sha256:\w+\n21$/)
  })
)

it("runs the settings once for a command that solves several times", () => {
  const sh = machine({ ".rezconfig.py": 'print("settings ran")', "manifest.txt": "rez:lang-2\n" })
  expect(sh("reeve lock 2>&1 | grep -c 'settings ran'").trim()).toBe("1")
})
