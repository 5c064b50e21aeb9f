import { expect, it } from "vitest"
import { describeWith } from "../../support/programs.ts"
import { workstation } from "../../support/workstation.ts"

/** A home with the repository `studio`, whose manifest pins `ink` at its first commit. */
const team = async (more = "", files = {}) => {
  const box = workstation({ "src/bin/ink": "#!/bin/sh\necho one", ...files })
  await box.out(`snapshot src; git clone -q --bare src ink.git; mkdir -p site
    printf 'Version: 1.0.0\\ngit+%s -n ink -r %s\\n${more}' $PWD/ink.git $(tip src) >site/requirements.txt
    snapshot site; git clone -q --bare site studio.git; reeve init studio.git`)
  return box
}

describeWith(["git"], "a team", () => {
  it("develops, pins, commits and pushes, and another machine follows", async () => {
    const { out } = await team()
    const status =
      await out(`vee upgrade; vee dev install ink; sed -i s/one/two/ vee/dev/ink/bin/ink; vee exec ink; vee exec --dev ink
      snapshot vee/dev/ink 'Say two'; vee status; vee dev git -n ink push -q; (cd vee/dev/ink; vee add); vee status`)
    expect(status.replace(/\b[\da-f]{8}\b/g, "ID").split("\n")).toEqual([
      "one",
      "two",
      "==> ink",
      "    the checkout is ahead of origin/master by 1 commit; you may push",
      "    the checkout is ahead of the pin ID by 1 commit; you may run reeve add",
      "==> ink",
      "    --- git+~/ink.git -n ink -r ID",
      "    +++ git+~/ink.git -n ink -r ID"
    ])
    const log = await out("EDITOR=true vee commit --minor; vee push; vee git log -1 --format=%B")
    expect(log.replace(/\b[\da-f]{8}\b/g, "ID")).toBe("Release 1.1.0\n\nink: ID to ID\n  ID Say two")
    expect(
      await out(
        "export VEE=~/farm; reeve init studio.git; reeve update; reeve upgrade; reeve exec -e studio/versions/1.1.0 ink"
      )
    ).toBe("two")
  })

  it("has pins and checksums filled in, in includes too", async () => {
    const { out } = await team("%% include more.txt\\n", {
      "site/more.txt": "../../../a.tgz\ngit+../../../pen  # ours\n",
      "pen/share/a": ""
    })
    const manifests = "cat vee/repos/studio/*.txt | sed -E 's/[0-9a-f]{64}/SUM/'"
    const [first, second, text] = (
      await out(`tar -czf a.tgz src; snapshot pen; tip pen; reeve upgrade; touch pen/b; snapshot pen; tip pen
      reeve add --bake-installed --checksum; ${manifests} | tr '\\n' '|'`)
    ).split("\n")
    expect(text).toContain(`../../../a.tgz --checksum=sha256:SUM|git+../../../pen --revision=${first}  # ours|`)
    expect(await out(`reeve add --update; ${manifests}`)).toContain(`--revision=${second}`)
  })

  it("starts a repository from nothing", async () => {
    const { out } = workstation({ "src/bin/ink": "#!/bin/sh\necho one" })
    expect(
      await out(`snapshot src; git init -q --bare hub.git; reeve repo init --branch main; reeve develop clone src ink; reeve add --init ink
        reeve upgrade; ls vee/environments/primary/commits; reeve commit -m first; reeve repo set primary --url hub.git --default; reeve push
        git -C hub.git show main:requirements.txt | sed -E 's/=[0-9a-f]{8}/=ID/'; reeve repo list -v; reeve repo delete primary; reeve repo list`)
    ).toBe(
      "nocommit\nVersion: 0.0.1\nVee-Revision: 0.1.0+reeve\ngit+~/src --name=ink --revision=ID\nprimary origin/main ~/hub.git ~/vee/repos/primary --default"
    )
  })

  it("loses nothing to a commit or an update that cannot go ahead", async () => {
    const { sh } = await team()
    const { stdout, stderr } =
      await sh(`cd vee/repos/studio; EDITOR="sed -i '\\$a # note'" reeve edit; echo mine >notes; reeve commit -m x
      mv notes ~; EDITOR=false reeve commit; grep -v git+ requirements.txt; git reset -q --hard; mv ~/notes .
      echo theirs >~/site/notes; snapshot ~/site; git -C ~/site push -q ~/studio.git master; reeve update; cat notes`)
    expect(stdout).toBe("Version: 1.0.0\n# note\nmine\n")
    expect(stderr).toMatch(/other changes: notes.*cannot commit.*the update would replace: notes/s)
  })

  it("keeps the variables of checkouts", async () => {
    const { out } = await team("", {
      "work/a/pen/vee-develop.sh": "vee_develop_setenv PLUGINS './p:@'",
      "work/nib/scripts/x": ""
    })
    expect(
      await out(`snapshot work/a/pen; snapshot work/nib; export VEE_DEV_PATH=~/work:~/work/a; reeve develop find work; reeve develop setenv pen A=1
        reeve develop rescan; reeve develop list -e; reeve develop rm 'n*'; reeve develop list; reeve develop list -a`)
    ).toBe(
      "nib ~/work/nib\n    PATH=./scripts:@\npen ~/work/a/pen\n    PLUGINS=./p:@\n    A=1\npen ~/work/a/pen\nink git+~/ink.git"
    )
  })

  it("gets a report from doctor, which fails for a manifest that does not parse", async () => {
    const { sh, out } = await team()
    expect(await out("vee doctor")).toMatch(/^repository +studio, with 1 sources$/m)
    expect(
      await sh("echo '% fi' >>vee/repos/studio/requirements.txt; vee --log said doctor >&2 || cat said")
    ).toMatchObject({ stdout: expect.stringContaining("requirements.txt, line 3") })
  })
})

describeWith(["python3"], "a home that VEE made", () => {
  it("keeps its repositories and its keys", async () => {
    const tables = `create table repositories (name, path, remote, branch, is_default); create table config (name, value);
      insert into repositories values ('studio', null, 'origin', 'main', 1); insert into config values ('a', 'b')`
    const { out } = workstation({ "vee/environments/studio/main/bin/ink": "#!/bin/sh\necho ran" })
    expect(
      await out(`python3 -c 'import sqlite3, sys; sqlite3.connect("vee/vee-index.sqlite").executescript(sys.argv[1])' "${tables}"
        vee exec ink; vee config --set c d e f; vee config --delete e; vee config --list; vee config c; vee repo list`)
    ).toBe("ran\na=b\nc=d\nd\nstudio origin/main --default")
  })
})
