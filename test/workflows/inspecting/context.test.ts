import { expect, it } from "vitest"
import { packages, world } from "../../support/world.ts"

const SITE = packages({
  "lang-2": "",
  "lang-3": "",
  "ink-1": 'requires = ["lang<3"]',
  "pen-1": 'requires = ["ink", ".wet-1"]',
  "idle-1": 'requires = ["nap"]',
  "nap-1": ""
})

/** Gives a function that runs `reeve context` on the saved request. */
const saved = async (request, options) => {
  const site = world(SITE, options)
  await site.reeve("env", "--ni", ...request.split(" "), "-o", "a.rxt")
  return { ...site, context: (...args) => site.reeve("context", "a.rxt", ...args) }
}

const arrows = (dot) => {
  const labels = Object.fromEntries([...dot.matchAll(/^ {2}(_\d+) \[label="(.*?)"/gm)].map((match) => match.slice(1)))
  return [...dot.matchAll(/(_\d+) -> (_\d+)(.*CONFLICT)?/g)]
    .map(([, from, to, clash]) => `${labels[from]} ${clash ? "x" : ">"} ${labels[to]}`)
    .sort()
}

it("prints the request, the resolve and a tree", async () => {
  const { context } = await saved("pen ink")
  expect((await context("--req")).stdout).toBe("pen\nink\n")
  expect((await context("--res")).stdout).toBe("lang-2\nink-1\npen-1\n")
  expect((await context("--res", "--su")).stdout).toContain("/site/ink/1/package.py[]\n")
  expect(
    [(await context()).stdout, (await context("--so")).stdout].map((text) => /resolved packages:\n(\S+)/.exec(text)[1])
  ).toEqual(["ink-1", "lang-2"])
  expect((await context("--tree")).stdout).toBe(`pen-1
├── ink-1
│   └── lang-2  (lang<3)
└── .wet-1
ink-1  see above
`)
})

it("prints the resolve graph, the dependency graph, and only what leads to one package", async () => {
  const { context } = await saved("ink idle")
  expect(arrows((await context("--pg", "--pp", "lang")).stdout)).toEqual([
    "ink > ink-1[]",
    "ink-1[] > lang<3",
    "lang<3 > lang-2[]"
  ])
  expect(arrows((await context("--pg", "-d")).stdout)).toEqual(["idle-1 > nap-1", "ink-1 > lang-2"])
  expect((await context("--pg", "--pp", "inc")).stderr).toContain("did you mean ink?")
  expect([(await context("--pg", "--tree")).status, (await context("-d", "--req")).status]).toEqual([2, 2])
})

it("draws only what takes part in a failure, unless prune_failed_graph is off", async () => {
  const graphWith = async (environment) =>
    arrows((await (await saved("idle ink lang-3", { environment })).context("--pg")).stdout)
  const pruned = await graphWith({})
  expect(pruned).toEqual(["ink > ink-1", "ink-1 > lang<3", "lang-3 x lang<3"])
  expect(await graphWith({ REZ_PRUNE_FAILED_GRAPH: "0" })).toEqual(
    expect.arrayContaining([...pruned, "idle > idle-1[]", "idle-1[] > nap"])
  )
})

it("writes SVG and DOT with no Graphviz, and says that other formats need it", async () => {
  const { context, disk } = await saved("ink")
  await context("--wg", "a.svg")
  await context("--wg", "a.dot")
  expect(disk.text("/shot/a.svg")).toMatch(/<svg.*>lang&lt;3</s)
  expect(disk.text("/shot/a.dot")).toBe((await context("--pg")).stdout)
  expect(await context("--wg", "a.png")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("png needs Graphviz")
  })
})

it("shows a failure in the viewer, and still reports it", async () => {
  const viewed = []
  const programs = { "/bin/sh": ([, line, file]) => viewed.push([line.split(" ")[0], file]) && {} }
  const { reeve, disk } = world(SITE, { programs, environment: { REZ_IMAGE_VIEWER: "look" } })
  const { status, stderr } = await reeve("env", "ink", "lang-3", "--fail-graph")
  expect([status, viewed]).toEqual([1, [["look", expect.stringMatching(/graph\.svg$/)]]])
  expect(disk.text(viewed[0][1])).toContain("CONFLICT")
  expect(stderr).toMatch(/^the graph is in .*\nerror: ink and lang-3 cannot/)
})
