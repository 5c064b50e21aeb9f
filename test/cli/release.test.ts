import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { releasable } from "../support/releasing.ts"

const NEXT = "sed -i s/1/2/ package.py; git commit -qam second; git commit -q --allow-empty -m third; git push -q"

describeWith(["git", "python3"], "releases", () => {
  it("records the commit, the previous release and a changelog within its limit", () => {
    const { sh } = releasable({
      max_package_changelog_revisions: 1,
      prompt_release_message: true,
      editor: "echo typed >"
    })
    sh(`reeve release --no-message; ${NEXT}; reeve release`)
    const released = JSON.parse(sh("reeve view loom -a --json"))
    expect(released).toMatchObject({
      previous_version: "1",
      release_message: "typed",
      vcs: "git",
      revision: { commit: sh("git rev-parse HEAD").trim() }
    })
    expect(released.changelog).toMatch(/^commit (?:.*\n){4} +third$/)
    expect(sh("reeve diff loom")).toContain('+version = "2"')
  })

  it("warns of untracked files, and tags on a rerun what was left untagged", () => {
    const { sh } = releasable()
    expect(sh("touch stray; reeve release")).toMatch(/git does not track stray[\s\S]*released loom-1/)
    sh("rm stray; git tag -d loom-1; git -C ~/remote tag -d loom-1; reeve release")
    expect(sh("git -C ~/remote tag")).toBe("loom-1\n")
  })

  it("names a detached HEAD, matches a branch anywhere, and records where pushes go", () => {
    const { sh } = releasable({ plugins: { release_vcs: { releasable_branches: ["stable$"] } } })
    expect(sh("reeve release")).toContain("may not be released")
    expect(sh("git checkout -q --detach; reeve release")).toContain("HEAD is detached")
    sh("git checkout -qb team/stable; git push -qu origin team/stable; git clone -q --bare . ~/inbox")
    sh("git remote set-url --push origin ~/inbox; reeve release")
    expect(JSON.parse(sh("reeve view loom -a --json")).revision).toMatchObject({
      fetch_url: expect.stringMatching(/remote$/),
      push_url: expect.stringMatching(/inbox$/)
    })
  })

  it("names the user inside the package of a broker's message", () => {
    const { sh } = releasable({ release_hooks: ["amqp"], plugins: { release_hook: { amqp: { host: "stdout" } } } })
    expect(sh("reeve release")).toMatch(/package\.py["'], ["']user["']: ["']artist/)
  })

  it("runs command hooks, which can cancel the release", () => {
    const command = {
      print_commands: false,
      pre_release_commands: [{ command: "test", args: "-e $HOME/allowed" }],
      post_release_commands: [
        { command: "echo", args: ["{package.qualified_name}", "{variants.count}", "{release.message}"] }
      ]
    }
    const { sh } = releasable({ release_hooks: ["command"], plugins: { release_hook: { command } } })
    expect(sh("reeve release; ls ~/site")).toMatch(/cancelled.*\n.*\n$/)
    expect(sh("touch ~/allowed; reeve release -m '$HOME {x}'")).toContain("loom-1 1 $HOME {x}\n")
    expect(sh("REZ_RELEASE_HOOKS=pager reeve release")).toContain('no release hook "pager"')
  })
})
