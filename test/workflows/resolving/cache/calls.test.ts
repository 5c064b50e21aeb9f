// On a file server each call waits, and so does each batch in turn. These are the numbers to keep down.
import { Effect, Layer } from "effect"
import { expect, it } from "vitest"
import { COMMANDS, canonical } from "../../../../src/cli/commandTable.ts"
import { run } from "../../../../src/cli/run.ts"
import { Fs } from "../../../../src/services/Fs.ts"
import { Python } from "../../../../src/services/Python.ts"
import { packages, world } from "../../../support/world.ts"

const FILES = packages({
  "desk-1": 'requires = ["pen", "ink"]',
  "pen-1": "",
  "pen-2": "",
  "pen-3": "",
  "ink-1": "",
  "ink-2": "",
  "unused-1": ""
})

const SETTINGS = { environment: { REZ_IMPLICIT_PACKAGES: "" } }

/** Each batch or single call that a launch makes on the repository, with its number of paths. */
const callsOfLaunch = async ({ provide }) => {
  const calls = []
  const counted =
    (name, call) =>
    (subject, ...rest) => {
      const paths = [subject].flat().filter((path) => /^\/site(\/|$)/.test(path))
      if (paths.length > 0) calls.push(`${name} ${paths.length}`)
      return call(subject, ...rest)
    }
  const counting = Layer.effect(
    Fs,
    Effect.map(Fs, (fs) => Object.fromEntries(Object.entries(fs).map(([name, call]) => [name, counted(name, call)])))
  )
  const launch = run(COMMANDS, canonical(["env", "desk", "--", "true"]), () => Python)
  expect(await provide(Effect.provide(launch, counting))).toBe(0)
  return calls
}

it("a first launch stamps and reads each folder and definition once, a level of requirements at a time", async () => {
  expect(await callsOfLaunch(world(FILES, SETTINGS))).toEqual([
    ...["realPath 1", "listFolders 1"],
    ...["checkedStats 1", "listFolders 1", "checkedStats 1", "readTexts 1"],
    ...["checkedStats 2", "listFolders 2", "checkedStats 5", "readTexts 5"]
  ])
})

it("a repeated launch stamps each once, and reads only the definitions that it uses", async () => {
  const machine = world(FILES, SETTINGS)
  await callsOfLaunch(machine)
  expect(await callsOfLaunch(machine)).toEqual([
    ...["realPath 1", "listFolders 1"],
    ...["checkedStats 6", "checkedStats 3", "readTexts 3"]
  ])
})

it("a definition that was absent and now cannot be reached is an error, as it is with no cache", async () => {
  const { disk, resolved } = world({ ...FILES, "/site/pen/4/notes": "" }, SETTINGS)
  expect(await resolved("pen")).toBe("pen-3")
  disk.faults.set("/site/pen/4/package.py", "EIO")
  expect(await resolved("pen")).toContain("/site/pen/4/package.py")
  disk.faults.clear()
  expect(await resolved("pen")).toBe("pen-3")
})
