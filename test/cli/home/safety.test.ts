import { expect, it } from "vitest"
import { describeAsRoot, describeWith } from "../../support/programs.ts"
import { REEVE } from "../../support/sandbox.ts"
import { workstation } from "../../support/workstation.ts"

describeWith(["make"], "--make-install of a plain Makefile", () => {
  const makefile = (to) =>
    `PREFIX = $(HOME)/outside\nall:\ninstall:\n\tmkdir -p ${to}/share\n\techo spun >${to}/share/wheel\n`

  it.each(["$(PREFIX)", "$(DESTDIR)$(PREFIX)", "$(DESTDIR)"])("to %s goes into the install", async (to) => {
    const { out } = workstation({ "wheel/Makefile": makefile(to) })
    const code =
      'reeve link -e shop ./wheel --make-install; cat "$VEE/environments/shop/share/wheel"; test ! -e outside'
    expect(await out(`export DESTDIR=$HOME/outside; ${code}`)).toBe("spun")
  })

  it("to a fixed path says that nothing was installed", async () => {
    const { sh } = workstation({ "wheel/Makefile": makefile("$(HOME)/outside") })
    expect(await sh("reeve install ./wheel --make-install")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("make install put nothing into")
    })
  })
})

it("names that are not UTF-8 come through folders, archives and links", async () => {
  const { out } = workstation()
  const text = await out(`mkdir -p a/share local/share; long=$(printf %0120d 0)
    echo 1 >a/share/$'caf\\xe9'; echo 2 >a/share/$'caf\\xe8'; echo 3 >a/share/$long$'\\xff'; ln -s $'caf\\xe9' a/share/to
    tar -czf gnu.tgz --format=gnu -C a share; tar -cf pax.tar --format=posix -C a share
    for source in a gnu.tgz pax.tar; do
      reeve link -d local ./$source --name a; diff -r a/share local/share; reeve unlink -d local a; ls -A local/share
    done; echo same`)
  expect(text).toBe("same")
})

it.each(["TERM", "KILL"])("a reinstall that %s ends is undone", async (signal) => {
  const { out } = workstation({
    "kiln/vee-install.sh":
      'mkdir -p "$1/share"; echo "$COAT" >"$1/share/coat"; [ "$COAT" = old ] || { touch ~/waiting; sleep 60; }'
  })
  const text = await out(`COAT=old reeve link -e shop ./kiln -V 1; set -m
    COAT=new ${JSON.stringify(REEVE)} install --force ./kiln -V 1 & pid=$!
    until [ -e waiting ]; do kill -0 $pid; sleep 0.1; done
    kill -${signal} -- -$pid; wait $pid || true; ${signal === "KILL" ? "reeve gc >&2" : ""}
    cat "$VEE/environments/shop/share/coat"; LC_ALL=C ls -A "$VEE/installs/kiln"`)
  expect(text).toBe("old\n.1.json\n1")
})

it("a shared home opens the install of a private source, and leaves the source alone", async () => {
  const { out } = workstation({ "tool/share/note": "" })
  const text = await out(`mkdir -m 2770 "$VEE"; chmod -R go= tool; umask 077
    reeve link -e shop ./tool -V 1 --hard-link; reeve repackage -d out tool >&2
    stat -c %a tool/share/note "$VEE"/installs/tool/1/share{,/note} out/*`)
  expect(text.split("\n")).toEqual(["600", "2770", "640", "600"])
})

describeWith(["git"], "repositories", () => {
  it("are added, changed and forgotten with their files left as they are", async () => {
    const { out } = workstation({ "team/manifest.txt": "" })
    const text = await out(`snapshot team; reeve repo add team; reeve repo init spare; reeve repo set team --default
      reeve repo list; reeve repo delete team; reeve repo list; git -C team status -s; ls team`)
    expect(text).toBe("team origin/master --default\nspare origin/master\nspare origin/master\nmanifest.txt")
  })

  it("keep an untracked file where an update would put a folder", async () => {
    const { out } = workstation({ "team/manifest.txt": "" })
    const text = await out(`snapshot team; reeve repo clone team; mkdir team/notes; touch team/notes/a; snapshot team
      echo mine >"$VEE/repos/team/notes"; reeve update || cat "$VEE/repos/team/notes"`)
    expect(text).toBe("mine")
  })

  it("are mirrored again after a git that was killed left its lock", async () => {
    const { out } = workstation({ "tool/share/note": "one" })
    const text = await out(`snapshot tool; reeve install git+$PWD/tool; echo two >tool/share/note; snapshot tool
      touch "$VEE/packages/git$PWD/tool.git/refs/heads/master.lock"
      reeve link -e shop git+$PWD/tool; cat "$VEE/environments/shop/share/note"`)
    expect(text).toBe("two")
  })
})

describeAsRoot(["git", "setpriv"], "two users with strict umasks", () => {
  it.each(["2770", "770"])("share a home of mode %s", async (mode) => {
    const { out } = workstation({ "tool/share/note": "one", "team/plain/share/plain": "" })
    const text = await out(`printf '[safe]\\ndirectory = %s\\n' "$PWD"/{tool,team}{,/.git} >>.gitconfig
      echo "git+$PWD/tool" >team/manifest.txt; echo plain >>team/manifest.txt; snapshot tool; snapshot team
      chmod -R a+rX .; chmod 1777 tmp; mkdir "$VEE"; chgrp 7000 "$VEE"; chmod ${mode} "$VEE"
      as() (id=$1; shift; umask 077; setpriv --reuid $id --regid $id --groups 7000 ${JSON.stringify(REEVE)} "$@" >&2)
      as 7001 init "$PWD/team"; as 7001 upgrade
      echo two >tool/share/note; snapshot tool; echo >>team/manifest.txt; snapshot team; chmod -R a+rX tool team
      as 7002 upgrade -u; as 7002 git status; as 7002 gc -e -p --keep-latest 1
      cat "$VEE/environments/team/master/share/note"; ls "$VEE/installs/tool" | wc -l
      find "$VEE" ! -type l \\( ! -group 7000 -o ! -perm -g+r -o -type d ! -perm -g+w \\)`)
    expect(text).toBe("two\n1")
  })
})
