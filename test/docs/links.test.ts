import { existsSync, readFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { expect, it } from "vitest"
import { PAGES } from "../support/manual.ts"
import { ROOT } from "../support/sandbox.ts"

const { files } = JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8"))
const PACKED = [...files, "README.md", "LICENSE", "package.json"]

const proseOf = (page) => page.replace(/^( *)(`{3,})[\s\S]*?^\1\2$/gm, "")

const anchorsOf = (page) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-")
  )

const linksOf = (path) =>
  Array.from(
    proseOf(PAGES.get(path))
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g),
    ([, target, anchor]) => ({ file: target ? join(dirname(path), target) : path, anchor })
  )

it.each([...PAGES.keys()])("the links of %s work in the installed package", (path) => {
  const works = ({ file, anchor }) =>
    PACKED.includes(file.split("/")[0]) &&
    existsSync(`${ROOT}/${file}`) &&
    (!anchor || anchorsOf(PAGES.get(file) ?? "").includes(anchor))
  expect(linksOf(path).filter((link) => !works(link))).toEqual([])
})

it("the manual's contents list every page", () => {
  const listed = new Set(["README.md", "docs/README.md", ...linksOf("docs/README.md").map(({ file }) => file)])
  expect([...PAGES.keys()].filter((path) => !listed.has(path))).toEqual([])
})
