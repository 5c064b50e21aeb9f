// node --test launcher.test.mjs
import assert from "node:assert/strict"
import { test } from "node:test"
import { studio } from "reeve/harness"
import { launch, menu } from "./launcher.mjs"

const site = () =>
  studio({
    packages: {
      "vase-1": 'requires = ["paint-2"]',
      "urn-1": 'requires = ["paint-9"]',
      "paint-2":
        'tools = ["paint"]\ndescription = "Paints."\ndef commands():\n    env.PATH.append("{root}")\n    env.BRUSH = "round"',
      "paint-3": ""
    },
    programs: { "/site/paint/2/paint": (_, { SHOT, BRUSH }) => ({ stdout: `${SHOT} with a ${BRUSH} brush` }) }
  })
const job = { show: "vase", application: "paint", shot: "sh010" }

async function told(reeve, what) {
  const texts = []
  await launch(reeve, what, { tell: (text) => texts.push(text) })
  return texts.join("")
}

test("lists the show's tools", async () => {
  assert.deepEqual(await menu(site().reeve, ["vase"]), ["paint (paint-2) Paints."])
})

test("runs the version that the show asks for", async () => {
  assert.match(await told(site().reeve, job), /^started paint as process \d+\nsh010 with a round brush$/)
})

test("explains a show that cannot be resolved", async () => {
  assert.match(await told(site().reeve, { ...job, show: "urn" }), /supervisor for paint-9/)
})

test("says which file the server will not give", async () => {
  const { reeve, failOn } = site()
  failOn("/site/paint/2/package.py", "EACCES")
  assert.match(await told(reeve, job), /paint\/2\/package.py.*permission denied\n.*support/)
})
