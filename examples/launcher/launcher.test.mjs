// node --test launcher.test.mjs
import assert from "node:assert/strict"
import { test } from "node:test"
import { studio } from "reeve/harness"
import { launch } from "./launcher.mjs"

const site = () =>
  studio({
    packages: {
      "vase-1": 'requires = ["paint-2"]',
      "urn-1": 'requires = ["paint-9"]',
      "paint-2": 'def commands():\n    env.PATH.append("{root}")\n    env.BRUSH = "round"',
      "paint-3": ""
    },
    programs: { "/site/paint/2/paint": ([shot], { BRUSH }) => ({ stdout: `${shot} with a ${BRUSH} brush` }) }
  })
const job = { show: "vase", application: "paint", shot: "sh010" }

test("runs the version that the show asks for", async () => {
  assert.equal(await launch(site().reeve, job), "sh010 with a round brush")
})

test("explains a show that cannot be resolved", async () => {
  assert.match(await launch(site().reeve, { ...job, show: "urn" }), /paint-9[\s\S]*supervisor/)
})

test("says which file the server will not give", async () => {
  const { reeve, failOn } = site()
  failOn("/site/paint/2/package.py", "EACCES")
  assert.match(await launch(reeve, job), /paint\/2\/package.py.*permission denied\n.*support/)
})
