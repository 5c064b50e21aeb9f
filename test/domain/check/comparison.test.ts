import { expect, it } from "vitest"
import { comparableVariables, differencesOf } from "../../../src/domain/check/comparison.ts"

const held = (name, others = {}) => ({ name, version: "1", variant: null, repository: "/site", ...others })
const SOLVED = { status: "solved", packages: [held("a"), held("b")], ephemerals: [], variables: { A: "1" } }
const unsolved = (status) => ({ status, packages: [], ephemerals: [], variables: null })
const told = (rez, reeve) => differencesOf(rez, reeve).map((each) => Object.values(each))

it.each([
  [{}, []],
  [{ packages: [held("a")] }, [["package", "b", "1", null]]],
  [{ packages: [held("a", { version: "2" }), held("b")] }, [["package", "a", "1", "2"]]],
  [{ packages: [held("a", { variant: 0 }), held("b")] }, [["variant", "a", null, "0"]]],
  [{ packages: [held("a", { repository: "/dev" }), held("b")] }, [["repository", "a", "/site", "/dev"]]],
  [{ packages: [held("b"), held("a")] }, [["order", null, "a b", "b a"]]],
  [{ ephemerals: [".gpu"] }, [["ephemerals", null, null, ".gpu"]]],
  [{ variables: { A: "1", B: "" } }, [["variable", "B", null, ""]]],
  [{ status: "error", variables: null }, [["outcome", null, "solved", "commands failed"]]],
  [unsolved("failed"), [["outcome", null, "solved", "failed"]]]
])("reports a change of %j", (change, differences) => {
  expect(told(SOLVED, { ...SOLVED, ...change })).toEqual(differences)
})

it("takes two refusals for agreement, but not two silences", () => {
  expect(told(unsolved("error"), unsolved("failed"))).toEqual([])
  expect(told(unsolved("timed-out"), unsolved("timed-out"))).toEqual([["outcome", null, "timed-out", "timed-out"]])
})

it("leaves out only what names the tool", () => {
  expect(comparableVariables({ REZ_USED: "/rez", REZ_RESOLVE: "a-1", PATH: "/a:/rez/bin" }, ["/rez/bin"])).toEqual({
    REZ_RESOLVE: "a-1",
    PATH: "/a:<tools>"
  })
})
