import { Effect } from "effect"
import { describe, expect, it } from "vitest"
import { FsMemory } from "../../../src/layers/memory/Fs.ts"
import { MemoryDisk } from "../../../src/layers/memory/MemoryDisk.ts"
import { applyPlan, planTrees } from "../../../src/workflows/support/links/linkTrees.ts"
import { fc, forAll } from "../../support/properties.ts"

/** Links packages, given as files by path, into /env. */
const link = (packages) => {
  const disk = new MemoryDisk(
    Object.fromEntries(
      packages.flatMap((files, i) => Object.entries(files).map(([path, content]) => [`/p${i}/${path}`, content]))
    )
  )
  const run = (effect) => Effect.runSync(Effect.provide(effect, FsMemory(disk)))
  const plan = run(
    planTrees(
      packages.map((_, i) => ({ name: `p${i}`, root: `/p${i}` })),
      { prefix: "/env" }
    )
  )
  const listed = [...disk.accessed]
  run(applyPlan("/env", plan))
  return { plan, disk, listed }
}

const path = fc
  .tuple(fc.constantFrom("lib", "share"), fc.array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: 3 }))
  .map((parts) => parts.flat().join("/"))
const paths = fc
  .array(path, { maxLength: 6 })
  .map((all) => all.filter((one) => !all.some((other) => other.startsWith(`${one}/`))))
const trees = fc.array(paths, { maxLength: 4 })
const filled = (all) => all.map((own, i) => Object.fromEntries(own.map((each) => [each, `p${i}`])))
const foldersOf = (files) =>
  new Set(files.flatMap((file) => [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index))))
const sharedFolders = (all) =>
  [...foldersOf(all.flat())].filter((folder) => all.filter((own) => foldersOf(own).has(folder)).length > 1)

describe("for any trees", () => {
  it("every file is the first package's, unless a folder has its path", () =>
    forAll([trees], (all) => {
      const { disk } = link(filled(all))
      for (const file of all.flat()) {
        expect(disk.text(`/env/${file}`)).toBe(
          foldersOf(all.flat()).has(file) ? undefined : `p${all.findIndex((own) => own.includes(file))}`
        )
      }
    }))

  // A shared folder cannot be a link, and each name in a real folder needs one. So no plan has fewer.
  it("only shared folders are real or looked into, and each other name in them is one link", () =>
    forAll([trees], (all) => {
      const { plan, listed } = link(filled(all))
      const real = sharedFolders(all)
      const isInRealFolder = (each) => !each.includes("/") || real.includes(each.replace(/\/[^/]*$/, ""))
      const needed = [...new Set([...all.flat(), ...foldersOf(all.flat())])].filter(
        (each) => isInRealFolder(each) && !real.includes(each)
      )
      expect([plan.folders.toSorted(), plan.links.map(([each]) => each).sort()]).toEqual([
        real.toSorted(),
        needed.sort()
      ])
      expect(listed.map((each) => each.slice("/p0/".length)).filter((each) => each && !real.includes(each))).toEqual([])
    }))

  it("a conflict is reported for each file that does not show", () =>
    forAll([trees], (all) => {
      const { plan, disk } = link(filled(all))
      const hidden = all.flatMap((own, i) =>
        [...new Set(own)].filter((file) => disk.text(`/env/${file}`) !== `p${i}`).map((file) => `p${i} ${file}`)
      )
      expect(plan.conflicts.map(({ loser, path }) => `${loser} ${path}`).sort()).toEqual(hidden.sort())
    }))
})

it("merges a link to a folder, and stops at one that leads back", () => {
  const loop = { "lib/again": { link: "." }, "lib/up": { link: ".." } }
  const { plan, disk } = link([
    { "lib/a": "a", lib64: { link: "lib" }, ...loop },
    { "lib64/b": "b", ...loop }
  ])
  expect(["lib64/a", "lib64/b"].map((each) => disk.text(`/env/${each}`))).toEqual(["a", "b"])
  expect(plan.conflicts.map((conflict) => conflict.path)).toEqual(["lib/again", "lib/up"])
})

it("copies only the scripts whose interpreter the environment has", () => {
  const scripts = { tool: "#!/opt/old/lang -x\nbody", byEnv: "#!/usr/bin/env lang\n", sh: "#!/bin/sh\n" }
  const first = {
    ...Object.fromEntries(Object.entries(scripts).map(([name, program]) => [`bin/${name}`, { program }])),
    "bin/text": "#!/bin/lang\n"
  }
  const { plan, disk } = link([first, { "bin/lang": { program: "" }, "bin/tool": { program: "#!/bin/lang\nloser" } }])
  expect([plan.scripts.length, disk.text("/env/bin/tool"), disk.node("/env/bin/tool").mode]).toEqual([
    1,
    "#!/env/bin/lang -x\nbody",
    0o755
  ])
  expect(link([{ "bin/a": { program: "#!/bin/sh\n" } }]).plan.links).toEqual([["bin", "/p0/bin"]])
})
