import { execFileSync } from "node:child_process"
import { expect, it } from "vitest"
import { argumentText, quoteText } from "../../../src/domain/shell/quote.ts"
import { describeWith } from "../../support/programs.ts"
import { fc, samples } from "../../support/properties.ts"

const textOf = (characters) => fc.array(fc.constantFrom(...characters), { maxLength: 8 }).map((chars) => chars.join(""))
const PUNCTUATION = "a '\"\\\n\t!#&*;<>?[]{}()|~%=-é"

for (const shell of ["bash", "sh"]) {
  const evaluated = (words) =>
    execFileSync(shell, ["-c", `printf '%s\\0' ${words.join(" ")}`], {
      encoding: "utf8",
      env: { ...process.env, K: "k v" }
    })
      .split("\0")
      .slice(0, -1)

  describeWith([shell], `in ${shell}`, () => {
    it("literal text stays text", () => {
      const texts = samples(textOf(`${PUNCTUATION}$\``), 500)
      expect(evaluated(texts.map((text) => quoteText([[true, text]])))).toEqual(texts)
    })

    it("expandable text changes only at a dollar sign or a backtick", () => {
      const texts = samples(textOf(PUNCTUATION), 500)
      expect(evaluated(texts.map((text) => quoteText([[false, text]])))).toEqual(texts)
    })

    it("closed substitutions run, and open ones stay text", () => {
      const texts = ["$K", "`echo a`", "$(echo a)", "it`s", "$(echo", "${K", "\\$K"]
      expect(evaluated(texts.map((text) => quoteText([[false, text]])))).toEqual([
        "k v",
        "a",
        "a",
        "it`s",
        "$(echo",
        "${K",
        "\\k v"
      ])
    })

    it("arguments keep their boundaries and expand variables", () => {
      const words = ["", "*", "$K", "\\$K", "a\\b", "end\\", "`echo a`", 'say "$K"']
      expect(evaluated(words.map((word) => quoteText(argumentText(word))))).toEqual([
        "",
        "*",
        "k v",
        "$K",
        "a\\b",
        "end\\",
        "`echo a`",
        'say "k v"'
      ])
    })
  })
}
