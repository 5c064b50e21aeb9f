import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { workstation } from "../../support/workstation.ts"

const linked = async (files = {}, flags = "") => {
  const box = workstation({ "ink/bin/ink": '#!/bin/sh\necho ink $$ "$@"', ...files })
  await box.out(`reeve shims shims; reeve link -e main ink -V 1 ${flags}`)
  return box
}

it("the program takes the launcher's process, and its arguments as they are", async () => {
  const { out } = await linked()
  const [pid, line] = (
    await out("shims/vee -v exec -e main ink -- -e $'\\xff' '$x' >said & echo $!; wait; tr '\\377' F <said")
  ).split("\n")
  expect(line).toBe(`ink ${pid} -- -e F $x`)
})

it("a program that is not there has status 127", async () => {
  expect(await (await linked()).sh("reeve exec -e main pen")).toMatchObject({
    status: 127,
    stderr: expect.stringContaining("no program pen")
  })
})

it("nested runs pile nothing up, and a package's own variables apply", async () => {
  const { out } = await linked({}, "--runtime 'PLUGINS=./plugins:@,SHADE=$USER'")
  expect(
    await out("PATH=/usr/bin:/bin; shims/vee exec -e main shims/vee exec -e main printenv PATH PLUGINS SHADE")
  ).toBe("~/vee/environments/main/bin:/usr/bin:/bin\n~/vee/installs/ink/1/plugins\nartist")
})

it("-R uses installs, and refuses what is not installed", async () => {
  const { sh } = await linked({ "list.txt": "ink -V 1" })
  const { stdout, stderr } = await sh("reeve exec -R list.txt -e main --prefix; reeve exec -R 'ink -V 2' true")
  expect([stdout, stderr]).toEqual([
    "~/vee/installs/ink/1\n~/vee/environments/main\n",
    expect.stringContaining("ink is not installed from ~/ink at 2")
  ])
})

it("vee can be named in a script's first line, and dev replays its selection", async () => {
  const { out, write, home } = await linked()
  write("script", `#!${home}/shims/vee exec -e main --shebang sh\necho $VEE_EXEC_ENV $1`)
  expect(await out("./script arg; shims/dev -e main shims/vee exec --bootstrap printenv VEE_EXEC_ARGS")).toBe(
    "main arg\n--dev --environment main"
  )
})

it("modules for several Pythons go by the target's version", async () => {
  const { out } = await linked({
    "ink/lib/python2.7/site-packages/a": "",
    "ink/lib64/python9.1/site-packages/a": "",
    "bin/python9.1": "#!/bin/sh\necho 9.1"
  })
  expect(await out("PATH=~/bin:$PATH VEE_PYTHON=9.1 reeve exec -e main printenv PYTHONPATH")).toBe(
    "~/vee/environments/main/lib64/python9.1/site-packages"
  )
})

describeWith(["zsh", "tcsh", "fish"], "--export", () => {
  it.each(["sh", "zsh", "tcsh", "fish"])("keeps text as text in %s", async (shell) => {
    const { out } = await linked()
    const text = 'it\'s "$HOME" `id` !1 \\ (a) {b}\nnext'
    const script = `reeve exec -e main --export --shell ${shell} "TEXT=$ODD" >code; echo 'printenv TEXT; printenv PATH' >>code; PATH=/usr/bin:/no ${shell} code`
    expect(await out(script, { ODD: text })).toBe(`${text}\n~/vee/environments/main/bin:/usr/bin:/no`)
  })
})
