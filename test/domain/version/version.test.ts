import { Either } from "effect"
import { expect, it } from "vitest"
import {
  afterPrefix,
  compareVersions,
  parseVersion,
  trimVersion,
  versionOf
} from "../../../src/domain/version/version.ts"
import { forAll, versionText } from "../../support/properties.ts"

it("orders letters before numbers, padding before none, and a prefix before what extends it", () => {
  const rising = [
    "",
    "Z",
    "_",
    "a",
    "a1",
    "b",
    "0",
    "00",
    "001",
    "01",
    "1",
    "1.a",
    "1.0",
    "1.0.0",
    "1_",
    "1a",
    "2",
    "10",
    `1${"0".repeat(30)}`
  ]
  const sorted = rising.toReversed().map(versionOf).sort(compareVersions)
  expect(sorted.map(({ text }) => text)).toEqual(rising)
})

it("treats a dash and a dot alike", () => {
  expect(compareVersions(versionOf("1-0.3"), versionOf("1.0-3"))).toBe(0)
})

it.each(["1.", ".1", "1..2", "1+", "1 2", "é", "1\n"])("refuses %j and names it", (text) => {
  expect(Either.getOrThrow(Either.flip(parseVersion(text))).message).toContain(JSON.stringify(text))
})

it("trims to a number of tokens and keeps the separators", () => {
  expect([0, 2, 9].map((count) => trimVersion(versionOf("1-20.3"), count).text)).toEqual(["", "1-20", "1-20.3"])
})

it("puts exactly the versions that start with a prefix between it and its successor", () => {
  forAll([versionText, versionText], (prefix, other) => {
    const between =
      versionOf(prefix).key <= versionOf(other).key && versionOf(other).key < afterPrefix(versionOf(prefix)).key
    expect(between).toBe(`${other}.`.startsWith(`${prefix}.`))
  })
})
