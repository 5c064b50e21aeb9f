// A site's commands, release hooks, build systems and bind modules, run by real Python.
import { existsSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { sandbox } from "../../support/sandbox.ts"

const plugin = (module, base, name, body) => `from rez.${module} import ${base}
class Own(${base}):
    @classmethod
    def name(cls):
        return "${name}"
${body}
def register_plugin():
    return Own
`
const settings = (more = "") => ({ ".rezconfig.py": `plugin_path = ["~/site"]\n${more}\n` })

const GREET = plugin(
  "command",
  "Command",
  "greet",
  `command_behavior = {"arg_mode": "grouped"}
def setup_parser(parser, completions=False):
    parser.add_argument("whom")
def command(opts, parser=None, extra_arg_groups=None):
    from rez.config import config
    own = config.plugins.command.greet
    print(own.word, opts.whom + own.mark, extra_arg_groups)
    return 7`
)

describeWith(["python3", "git"], "plug-ins", () => {
  it("add commands with settings, and are named by config --check when they cannot run", () => {
    const { reeve } = sandbox({
      ...settings('plugins = {"command": {"greet": {"mark": "?"}}}'),
      "site/rezplugins/command/greet.py": GREET,
      "site/rezplugins/command/rezconfig": "greet: {word: hello, mark: '!'}",
      "site/rezplugins/command/torn.py": "\nimport nowhere",
      "site/rezplugins/shell/nu.py": ""
    })
    expect(reeve(["greet", "a b", "--", "-x"])).toEqual({ status: 7, stdout: "hello a b? [['-x']]\n", stderr: "" })
    expect(reeve(["gret"])).toMatchObject({ status: 2, stderr: expect.stringContaining("greet") })
    expect(reeve(["torn"])).toMatchObject({ status: 1, stderr: expect.stringContaining("torn.py, line 2") })
    const { status, stdout } = reeve(["config", "--check"])
    expect([status, stdout.trim().split("\n")]).toEqual([
      1,
      [expect.stringContaining("'torn' does not load"), expect.stringContaining("shell plug-ins, such as 'nu'")]
    ])
  })

  it("are found by entry points", () => {
    const { home, run, write, reeve } = sandbox()
    run("python3", ["-m", "venv", "--without-pip", "venv"])
    const REEVE_PYTHON = join(home, "venv/bin/python")
    const folder = run(REEVE_PYTHON, ["-c", "import site; print(site.getsitepackages()[0])"]).stdout.trim().slice(2)
    write(`${folder}/greeter/__init__.py`, GREET)
    write(`${folder}/greeter/rezconfig.py`, 'greet = {"word": "hi", "mark": "."}')
    write(`${folder}/greeter-1.dist-info/METADATA`, "Name: greeter\nVersion: 1\n")
    write(`${folder}/greeter-1.dist-info/entry_points.txt`, "[rez.plugins.command]\ngreet = greeter\n")
    expect(reeve(["greet", "you"], { env: { REEVE_PYTHON } }).stdout).toBe("hi you. []\n")
  })

  it("hear each event of a release, and stop it by cancelling or by crashing", () => {
    const body = `    def pre_build(self, user, install_path, variants=None, **rest):
        print("pre_build", self.package.name, variants, self.settings.channel)
    def pre_release(self, user, install_path, release_message=None, **rest):
        from rez.exceptions import ReleaseHookCancellingError
        if release_message == "stop":
            raise ReleaseHookCancellingError("not today")
        assert release_message != "crash"
    def post_release(self, user, install_path, variants, previous_version=None, **rest):
        print("post_release", [each.root for each in variants], previous_version)`
    const { home, run, reeve } = sandbox({
      ...settings(`release_hooks = ["tell"]\nrelease_packages_path = "~/out"
plugins = {"release_vcs": {"git": {"allow_no_upstream": True}}, "release_hook": {"tell": {"channel": "news"}}}`),
      "site/rezplugins/release_hook/tell.py": plugin("release_hook", "ReleaseHook", "tell", body),
      ".gitconfig": "[user]\nname = A\nemail = a@example.com\n",
      "out/pen/1/package.py": 'name = "pen"\nversion = "1"',
      "src/.gitignore": "build",
      "src/package.py": 'name = "pen"\nversion = "2"\nbuild_command = False'
    })
    const inSource = { cwd: join(home, "src") }
    run("sh", ["-c", "git init -q && git add . && git commit -qm first"], inSource)
    expect(reeve(["release", "-m", "stop"], inSource).stderr).toContain("cancelled the release: not today")
    expect(reeve(["release", "-m", "crash"], inSource).stderr).toMatch(/tell\.py, line 12: AssertionError/)
    expect(existsSync(join(home, "out/pen/2"))).toBe(false)
    const { status, stdout } = reeve(["release", "-m", "go"], inSource)
    expect([status, stdout]).toEqual([0, "pre_build pen None news\npost_release ['~/out/pen/2'] 1\n"])
  })

  it("build each variant with their own options, and install nothing when they fail", () => {
    const body = `    @classmethod
    def is_valid_root(cls, path, package=None):
        import os
        return "recipe" in os.listdir(path)
    @classmethod
    def bind_cli(cls, parser, group):
        group.add_argument("--heat", default="0")
    def build(self, context, variant, build_path, install_path, install=False, build_type=None):
        def actions(executor):
            self.add_standard_build_actions(executor, context, variant, build_type, install, build_path, install_path)
        line = ["sh", "recipe", self.opts.heat]
        status, _, _ = context.execute_shell(command=line, block=True, cwd=self.working_dir, post_actions_callback=actions)
        return {"success": status == 0}`
    const { home, write, reeve } = sandbox({
      ...settings(),
      "site/rezplugins/build_system/oven.py": plugin("build_system", "BuildSystem", "oven", body),
      "packages/ink/1/package.py": 'name = "ink"\nversion = "1"',
      "src/recipe": 'echo "$REZ_BUILD_VARIANT_REQUIRES $NOTE" >"$REZ_BUILD_INSTALL_PATH/made"; exit $1',
      "src/package.py": `name = "pen"\nversion = "2"\nvariants = [["ink-1"]]
def pre_build_commands():\n    env.NOTE = this.name + " " + build.build_type`
    })
    const inSource = { cwd: join(home, "src") }
    expect(reeve(["build", "-i", "--heat", "3"], inSource).stderr).toContain('the build system "oven" failed\n')
    expect(existsSync(join(home, "packages/pen/2/package.py"))).toBe(false)
    write("src/Makefile", "")
    expect(reeve(["build"], inSource).stderr).toContain("oven and make could each build")
    expect(reeve(["build", "-i", "-b", "oven"], inSource).status).toBe(0)
    expect(readFileSync(join(home, "packages/pen/2/ink-1/made"), "utf8")).toBe("ink-1 pen local\n")
  })

  it("bind what a site's module describes, and what that needs", () => {
    const { reeve } = sandbox({
      ".rezconfig": "bind_module_path: [~/binds]",
      "binds/kiln.py": `from rez.bind._utils import check_version
from rez.package_maker import make_package
from rez.system import system
from rez.version import Version
def setup_parser(parser):
    parser.add_argument("--found")
def commands():
    env.KILN = "hot"
def bind(path, version_range=None, opts=None, parser=None):
    check_version(Version(opts.found), version_range)
    with make_package("kiln", path) as package:
        package.version = opts.found
        package.commands = commands
        package.variants = [system.variant]
    return package.installed_variants`
    })
    expect(reeve(["bind", "--list"]).stdout).toContain("kiln\n")
    expect(reeve(["bind", "kiln-5", "--found", "4.1"]).stderr).toContain("version 4.1, which is outside 5")
    expect(reeve(["bind", "kiln-4", "--found", "4.1"])).toMatchObject({ status: 0, stderr: "" })
    expect(reeve(["env", "kiln", "--", "printenv", "KILN"]).stdout).toBe("hot\n")
  })

  it("start no Python for a build that needs none", () => {
    const { home, reeve } = sandbox({
      python: '#!/bin/sh\ntouch "$HOME/started"',
      "package.py": 'name = "pen"\nversion = "2"\nbuild_command = "true"'
    })
    expect(reeve(["build", "-i"], { env: { REEVE_PYTHON: join(home, "python") } }).status).toBe(0)
    expect(existsSync(join(home, "started"))).toBe(false)
  })
})
