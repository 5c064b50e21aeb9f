import { Either } from "effect"
import { expect, it } from "vitest"
import { describeReason } from "../../../src/domain/explain/describe.ts"
import { parseFilter } from "../../../src/domain/package/filter.ts"
import { textsOf } from "../../../src/domain/requirement/requirement.ts"
import { fc, forAll } from "../../support/properties.ts"
import { IS_QUICK } from "../../support/quick.ts"
import {
  hasAnswer,
  repositories,
  requests,
  tangledRepositories,
  tangledRequests
} from "../../support/randomRepository.ts"
import { outcomeOf, reasonOf, requirements } from "../../support/solver.ts"

const LANG = { "lang-2": "", "lang-3": "" }
const hiding = (excludes) => ({ filters: [Either.getOrThrow(parseFilter({ excludes }))] })
const told = (...args) => `\n${describeReason(reasonOf(...args))}`

it("follows the chain to each side of a conflict, and leaves the rest out", () => {
  const repository = {
    ...LANG,
    "paint-1": "brush idle",
    "brush-1": "lang-2",
    "fluid-1": "lang-3 idle",
    "idle-1": "lang"
  }
  expect(told(repository, "idle paint fluid")).toBe(`
paint and fluid cannot be resolved together
  paint is requested
    paint-1 requires brush
      brush-1 requires lang-2
  fluid is requested
    fluid-1 requires lang-3
  but lang-2 conflicts with lang-3`)
})

it("merges versions that share a reason, even when they word it differently", () => {
  const paints = Array.from({ length: 100 }, (_, i) => [
    `paint-1.${i}`,
    i < 90 ? `lang-${i % 2 ? "2" : "1+<3"}` : "gone"
  ])
  expect(told({ ...LANG, ...Object.fromEntries(paints) }, "paint lang-3")).toBe(`
paint and lang-3 cannot be resolved together, whichever versions are taken
  paint is requested
    paint-1.90..1.99 require gone
      there is no package called gone
    paint-1.0..1.89 require lang-1+<3, or part of that range
  lang-3 is requested
  but lang-1+<3 conflicts with lang-3`)
})

it("lists the variants that exist, and marks an implicit request", () => {
  const repository = { "os-a": "", "os-b": "", "os-c": "", "lame-1": "/os-b/os-c" }
  expect(told(repository, "lame", { implicits: "~os==a ~arch==x" })).toBe(`
lame and the implicit ~os==a cannot be resolved together
  lame is requested
    lame-1 has variants only for os-b and os-c, so it requires os-b|c
  ~os==a is an implicit request
  but os-b|c conflicts with ~os==a`)
})

it("accounts for each variant", () => {
  expect(told({ "oak-1": "", "pine-1": "", "shim-1": "!oak ~pine-2", "panel-1": "/oak/pine" }, "shim panel")).toBe(`
shim and panel cannot be resolved together
  shim is requested
    shim-1 rules out oak (!oak)
    shim-1 allows only pine-2 if pine is present (~pine-2)
  panel is requested
    variant 0 of panel-1 requires oak
    variant 1 of panel-1 requires pine
  but !oak conflicts with oak
  and nothing matches both ~pine-2 and pine: pine has 1`)
})

it("gives the whole cycle and the way to it", () => {
  expect(told({ "top-1": "b", "a-1": "b-1", "b-1": "c", "c-1": "a" }, "top")).toBe(`
the packages form a cycle: b-1 -> c-1 -> a-1 -> b-1
  top is requested
    top-1 requires b
      b-1 requires c
        c-1 requires a
          a-1 requires b-1`)
})

it.each([
  ["lang-7", {}, "nothing matches lang-7: lang has 2 and 3"],
  ["LANG", {}, "there is no package called LANG; did you mean lang?"],
  ["lnag", {}, "did you mean lang?"],
  ["lang3", {}, "did you mean lang?"],
  ["lang-2 lang-3", {}, "but lang-2 conflicts with lang-3"],
  ["ink .gpu-0", {}, "but .gpu-1 conflicts with .gpu-0"],
  ["lang-2+ !lang-2 ~lang<3", {}, "but nothing matches all of lang-2+, !lang-2 and ~lang<3"],
  ["ink lang", { policy: hiding("*-3") }, "lang-3 is hidden by the filter rule glob(*-3)"],
  ["pen", {}, "the variants of pen-1 are [lang] and [zzz]"]
])("explains %s", (request, options, words) => {
  expect(told({ ...LANG, "ink-1": ".gpu-1 !lang-2", "pen-1": "/lang/zzz" }, request, options)).toContain(words)
})

/** The repository with the same versions and variants, but with only the cited requirements and hidden versions. */
const citedOnly = (repository, { requires, hidden }) =>
  Object.fromEntries(
    Object.entries(repository).flatMap(([qualified, text]) => {
      const [name, version] = qualified.split("-")
      if (hidden.some((fact) => fact.family === name && fact.versions.includes(version))) return []
      const citedFor = (index) =>
        requires
          .filter(
            (fact) =>
              fact.family === name &&
              fact.versions.some((each) => each.version === version && (each.variants?.includes(index) ?? true))
          )
          .map(({ requirement }) => requirement)
          .join(" ")
      const variants = text.split("/").slice(1)
      return [
        [
          qualified,
          variants.length > 0 ? ["", ...variants.map((_, index) => citedFor(index))].join("/") : citedFor(null)
        ]
      ]
    })
  )

it.each([
  ["small", repositories, requests, hasAnswer],
  [
    "tangled",
    tangledRepositories,
    tangledRequests,
    (repository, request) => outcomeOf(repository, request)._tag !== "NoAnswer"
  ]
])(
  "cites facts that are enough to make the request fail, and no request that is not needed, in %s repositories",
  (_, anyRepository, anyRequest, resolves) => {
    let conflicts = 0
    forAll(
      [anyRepository, anyRequest, fc.constantFrom({}, hiding("*-3"))],
      (repository, request, policy) => {
        const reason = reasonOf(repository, request, { policy })
        if (reason?.kind !== "conflict") return
        conflicts++
        const cited = reason.requests.map(({ requirement }) => requirement)
        const reduced = citedOnly(repository, reason)
        expect(resolves(reduced, cited.join(" "))).toBe(false)
        for (const dropped of cited)
          expect(resolves(reduced, cited.filter((text) => text !== dropped).join(" "))).toBe(true)
        expect(reason.clashes.length + reason.unmatched.length).toBeGreaterThan(0)
        for (const { subject } of [...reason.requires, ...reason.hidden])
          expect(describeReason(reason)).toContain(subject)
      },
      600
    )
    expect(conflicts).toBeGreaterThan(IS_QUICK ? 10 : 50)
  }
)

it("cites only requirements that the packages really have", () => {
  forAll([repositories, requests], (repository, request) => {
    for (const { family, versions, written } of reasonOf(repository, request)?.requires ?? []) {
      for (const { version, variants } of versions) {
        const [shared, ...own] = repository[`${family}-${version}`].split("/")
        for (const text of variants?.map((index) => own[index]) ?? (own.length > 0 ? own : [""])) {
          expect(textsOf(requirements(`${shared} ${text}`)).some((each) => written.includes(each))).toBe(true)
        }
      }
    }
  })
})
