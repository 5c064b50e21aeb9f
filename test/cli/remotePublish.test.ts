// Publishing through bin/reeve, on a real disk.
import { readFileSync } from "node:fs"
import { expect, it } from "vitest"
import { describeWith } from "../support/programs.ts"
import { readPublished } from "../support/published.ts"
import { fromFolder, serve, workstation } from "../support/workstation.ts"

const PUBLISH = "reeve remote publish --paths site --key key"
const publishedIn = ({ home }) => readPublished((key) => readFileSync(`${home}/www/${key}`))

it("writes what a web server can read under any umask, with a key from standard input", async () => {
  const box = workstation({ "site/oak/1/package.py": "", "site/oak/1/data": "acorn" })
  await box.out(`umask 077; reeve remote keygen key; cat key | reeve remote publish --paths site --key - www`)
  expect(await box.out("find key www -printf '%y %m\\n' | sort -u")).toBe("d 755\nf 600\nf 644")
  await box.out(`mkdir -m 2770 shared; umask 077; ${PUBLISH} shared`)
  expect(await box.out("stat -c %a shared shared/shards")).toBe("2770\n2775")
})

it("loses nothing when four processes publish at once, beside a prune", async () => {
  const names = ["1", "2", "3", "4", "5"]
  const box = workstation(
    Object.fromEntries(
      names.flatMap((name) => ["package.py", "data"].map((file) => [`site/oak/${name}/${file}`, `#${name}`]))
    )
  )
  await box.out(`reeve remote keygen key; ${PUBLISH} www oak-1
    for version in 2 3 4 5; do ${PUBLISH} www oak-$version & pids+=($!); done
    reeve remote prune --days 0 www; for pid in "\${pids[@]}"; do wait $pid; done`)
  expect(Object.keys(publishedIn(box))).toEqual(names.map((name) => `oak-${name}`))
})

describeWith(["python3"], "a published repository", () => {
  it("gives a launch the files, included modules and hashed variants of its source", async () => {
    const box = workstation({
      "site/moss.yaml": 'versions: ["1"]',
      "site/oak/1/package.py": `variants = [["moss-" + str(1)]]
hashed_variants = True
@include("green")
def commands():
    env.SHADE = green.SHADE
    env.PATH.prepend("{root}/bin")
`,
      "site/oak/1/.rez/include/green.py": 'SHADE = "olive"',
      "files/libexec/grow é": "#!/bin/sh\necho $SHADE\n"
    })
    const env = {
      REZ_PACKAGES_PATH: await serve(fromFolder(`${box.home}/www`)),
      REZ_REMOTE_TRUSTED_KEYS: await box.out("reeve remote keygen key")
    }
    await box.out(`root=$(reeve resolve --json --paths site oak | grep -o '/site/oak/1/[0-9a-f]\\{40\\}' | head -1)
      mkdir files/bin; ln -s "../libexec/grow é" files/bin/grow; mv files .$root; ${PUBLISH} www; rm -r site`)
    expect(await box.out("reeve env oak -- grow", env)).toBe("olive")
  })
})
