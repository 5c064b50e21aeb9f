import { Either } from "effect"
import { describe, expect, it } from "vitest"
import { parseFilter } from "../../../src/domain/package/filter.ts"
import { outcomeOf, solved } from "../../support/solver.ts"

const LANG = { "lang-1": "", "lang-2": "", "lang-3": "" }

describe("the search", () => {
  it("takes the highest versions that fit, with dependencies first", () => {
    expect(solved({ ...LANG, "ink-1": "lang", "ink-2": "lang<3", "pen-1": "ink" }, "pen")).toBe("lang-2 ink-2 pen-1")
  })

  it("favours what is requested earlier", () => {
    const repository = { ...LANG, "a-1": "lang-1", "a-2": "lang-2", "b-1": "lang-2", "b-2": "lang-1" }
    expect(solved(repository, "a b")).toBe("lang-2 a-2 b-1")
    expect(solved(repository, "b a")).toBe("lang-1 b-2 a-1")
  })

  it("lets a weak or conflict request limit a family without bringing it in", () => {
    const repository = { ...LANG, "ink-1": "", "ink-2": "lang" }
    expect(
      ["~lang-2", "ink ~lang-2", "ink !lang", "ink !lang-3"].map((request) => solved(repository, request))
    ).toEqual(["", "lang-2 ink-2", "ink-1", "lang-2 ink-2"])
  })

  it("intersects ephemerals and reports them apart", () => {
    const repository = { "ink-1": ".gpu-1+", "ink-2": ".gpu-5" }
    expect(solved(repository, "ink .gpu<3")).toBe("ink-1 .gpu-1+<3")
    expect(solved(repository, "ink .gpu-0")).toBe("no answer")
  })

  it("passes over a version whose requirement matches nothing", () => {
    expect(solved({ ...LANG, "ink-1": "", "ink-2": "lang-9", "ink-3": "nowhere" }, "ink")).toBe("ink-1")
  })

  it("stops at a variant that names an unknown family, unless the setting is off", () => {
    const repository = { ...LANG, "ink-1": "/lang/nowhere" }
    expect(solved(repository, "ink")).toBe("no answer")
    expect(solved(repository, "ink", { policy: { errorOnMissingVariantRequires: false } })).toBe("lang-3 ink-1[0]")
  })

  it("fails on a cycle without searching further", () => {
    expect(outcomeOf({ "a-1": "", "a-2": "b", "b-1": "a" }, "a")._tag).toBe("Cycle")
  })

  it("reads only the versions that a demand allows and no filter hides", () => {
    const read = []
    const policy = { filters: [Either.getOrThrow(parseFilter({ excludes: "lang-3" }))] }
    solved({ ...LANG, "ink-1": "lang-2+", "ink-2": "other", "other-1": "" }, "ink-1", { read, policy })
    expect(read).toEqual(["ink-1", "lang-2"])
  })

  it("solves a chain too deep for recursion", () => {
    const chain = Object.fromEntries(Array.from({ length: 1500 }, (_, i) => [`p${i}-1`, i === 0 ? "" : `p${i - 1}`]))
    expect(solved(chain, "p1499")).toBe(Object.keys(chain).join(" "))
  })
})

describe("variants", () => {
  const repository = { ...LANG, "gpu-1": "", "ink-1": "/lang-3/lang-1 gpu/lang-2" }

  it("prefer higher versions of what is requested, then fewer extras", () => {
    expect(solved(repository, "ink lang gpu")).toBe("lang-3 ink-1[0] gpu-1")
    expect(solved(repository, "ink lang<3")).toBe("lang-2 ink-1[2]")
    expect(solved(repository, "ink gpu lang")).toBe("gpu-1 lang-1 ink-1[1]")
  })

  it("prefer more of what is requested under intersection_priority", () => {
    expect(solved(repository, "ink lang gpu", { policy: { variantSelectMode: "intersection_priority" } })).toBe(
      "lang-1 gpu-1 ink-1[1]"
    )
  })

  it("stay in written order when their families' orderers cannot be compared", () => {
    const policy = { orderers: [{ type: "version_split", first_version: "1", packages: ["fern"] }] }
    const ferns = { "fern-1": "", "moss-1": "", "ink-1": "/fern/moss" }
    expect([solved(ferns, "ink"), solved(ferns, "ink", { policy })]).toEqual(["moss-1 ink-1[1]", "fern-1 ink-1[0]"])
  })
})

describe("orderers", () => {
  const repository = { "oak-2.0": "", "oak-1.0": "", "oak-2.0.1": "", "oak-3.0": "", "oak-2.1": "" }
  const timestamps = { "oak-1.0": 1, "oak-2.0": 2, "oak-2.0.1": 4, "oak-2.1": 5, "oak-3.0": 6 }
  const rising = { type: "sorted", descending: false }

  it.each([
    [[rising], "oak-1.0"],
    [[{ ...rising, packages: ["elm"] }], "oak-3.0"],
    [[{ type: "no_order" }], "oak-2.0"],
    [[rising, { type: "version_split", first_version: "2.5", packages: "oak" }], "oak-2.1"],
    [[{ type: "per_family", orderers: [{ ...rising, packages: ["oak"] }] }], "oak-1.0"],
    [[{ type: "per_family", orderers: [], default_order: rising }], "oak-1.0"],
    [[{ type: "soft_timestamp", timestamp: 3 }], "oak-2.0"],
    [[{ type: "soft_timestamp", timestamp: 3, rank: 3 }], "oak-2.0.1"],
    [[{ type: "soft_timestamp", timestamp: 3, rank: 2 }], "oak-2.1"],
    [[{ type: "soft_timestamp", timestamp: 0.5 }], "oak-1.0"]
  ])("%j choose %s", (orderers, expected) => {
    expect(solved(repository, "oak", { policy: { orderers }, timestamps })).toBe(expected)
  })
})
