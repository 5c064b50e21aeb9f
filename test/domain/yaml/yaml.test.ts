import { Either } from "effect"
import { expect, it } from "vitest"
import * as yaml from "yaml"
import { decodeText } from "../../../src/domain/encoding/decode.ts"
import { readYaml } from "../../../src/domain/yaml/yaml.ts"

const failure = (result) => Either.getOrThrow(Either.flip(result)).message

it("reads scalars as PyYAML does", () => {
  expect(Either.getOrThrow(readYaml(yaml, "f", "a: [yes, y, 1e3, 010, 09, 2.0, 1.5, ~]"))).toEqual({
    a: [true, "y", "1e3", 8, "09", { $type: "float", value: 2 }, 1.5, null]
  })
})

it.each([
  ["a: 1\nb: [\n", "f, line 2"],
  ["- a", "not a mapping"],
  ["a: *nowhere", "nowhere"],
  ["a: &a [*a]", "nested more than 200 deep"]
])("refuses %j", (text, words) => {
  expect(failure(readYaml(yaml, "f", text))).toContain(words)
})

it("decodes UTF-8 and UTF-16, with or without a byte order mark", () => {
  const forms = ["aé", "\ufeffaé"].flatMap((text) => [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16()
  ])
  expect(new Set(forms.map((bytes) => Either.getOrThrow(decodeText("f", bytes))))).toEqual(new Set(["aé"]))
})

it("refuses a legacy code page and names the line", () => {
  expect(failure(decodeText("f", Buffer.from("a: 1\nb: é\n", "latin1")))).toContain("f, line 2")
})
