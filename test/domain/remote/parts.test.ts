import { expect, it } from "vitest"
import { planParts } from "../../../src/domain/remote/parts.ts"
import { fc, forAll } from "../../support/properties.ts"

const stepsTo = (path) => path.split("/").map((_, i, steps) => steps.slice(0, i + 1).join("/"))

/** `links` has targets by path. */
const treeOf = (folders, files, links = {}) => {
  const above = [...files, ...Object.keys(links)].flatMap((path) => stepsTo(path).slice(0, -1))
  return [
    ...[...new Set([...folders.flatMap(stepsTo), ...above])].sort().map((path) => ({ path, kind: "folder" })),
    ...[...new Set(files)].map((path) => ({ path, kind: "file" })),
    ...Object.entries(links).map(([path, target]) => ({ path, kind: "link", target }))
  ]
}

const folder = fc.array(fc.constantFrom("a", "b", "ab"), { minLength: 1, maxLength: 3 }).map((steps) => steps.join("/"))
const some = (arbitrary) => fc.array(arbitrary, { maxLength: 4 })

it("puts each file in one part, after its folders, and loses no folder", () =>
  forAll([some(folder), some(folder.map((path) => `${path}/file`)), some(folder)], (folders, files, subpaths) => {
    const tree = treeOf(folders, files)
    const placed = planParts(tree, subpaths, []).parts.flatMap(({ subpath, entries }) => {
      const seen = new Set([""])
      for (const { path } of entries) {
        expect([seen.has(path), seen.has(path.replace(/\/?[^/]+$/, ""))]).toEqual([false, true])
        seen.add(path)
      }
      return [
        ...(subpath ? stepsTo(subpath) : []),
        ...entries.map(({ path }) => (subpath ? `${subpath}/${path}` : path))
      ]
    })
    expect(new Set(placed)).toEqual(new Set(tree.map(({ path }) => path)))
    expect(placed.filter((path) => path.endsWith("file"))).toHaveLength(new Set(files).size)
  }))

it("follows links from part to part, and finds those that leave", () => {
  const links = { "a/next": "../b/next", "b/next": "../c", "c/loop": "loop", "c/up": "../../1", "d/far": "/opt" }
  const { parts, leaving } = planParts(treeOf([], [], links), ["a", "b", "c", "d"], [])
  expect(parts.map(({ subpath, needs }) => `${subpath}:${needs}`)).toEqual(["a:b,c", "b:c", "c:", "d:"])
  expect(leaving.map(({ path }) => path)).toEqual(["c/up", "d/far"])
})
