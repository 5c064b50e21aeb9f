import { Either } from "effect"
import { describe, expect, it } from "vitest"
import { decodeText, encodeLike } from "../../../src/domain/encoding/decode.ts"
import { appendRequirement, applyEdits, nextVersion, setFlag, setHeaders } from "../../../src/domain/manifest/edit.ts"
import { dialectOf } from "../../../src/domain/manifest/flags.ts"
import { parseManifest, requirementLines } from "../../../src/domain/manifest/manifest.ts"
import { chooseVariants, variantsOf } from "../../../src/domain/manifest/variants.ts"
import { fc, forAll } from "../../support/properties.ts"

const parse = (text, file = "manifest.txt") => parseManifest(file, text, dialectOf(file))
const read = (text, file) => Either.getOrThrow(parse(text, file))
const sources = (text, file) => requirementLines(read(text, file)).map(({ source }) => source)
const MD5 = "0123456789abcdef".repeat(2)

it.each([
  ["ink -r 1.2", "requirements.txt", { pin: "1.2", requires: [] }],
  ["ink -r paper", "requirements.txt", { pin: "paper" }],
  ["ink -r paper", "manifest.txt", { pin: undefined, requires: [{ name: "paper" }] }],
  ["ink -r 9c41e07b", "list.txt", { pin: "9c41e07b" }],
  ["-nInk --rev=2 --make /a", "list.txt", { name: "ink", pin: "2", flags: { "make-install": [""] } }],
  ["ink -e A=1,2,B=3 C=4 --base-environ A=0,D=5", "list.txt", { environ: { A: "1,2", B: "3", C: "4", D: "5" } }],
  ["ink -c=--a,--b -c c d", "list.txt", { config: ["--a", "--b", "c", "d"] }],
  [
    `http://h/a.tgz#md5=${MD5.toUpperCase()} -n ink#note`,
    "list.txt",
    { name: "ink", checksum: { algorithm: "md5", hex: MD5 } }
  ],
  ["pypi:ink -V '>=1, <2,=1.5'", "list.txt", { pin: ">=1,<2,==1.5" }],
  [
    "\"my \"'own'\\ in\\\nk -p version=3,gpu",
    "list.txt",
    { url: "my own ink", pin: "3", provides: { version: "3", gpu: "" } }
  ]
])("reads %j in %s", (text, file, expected) => expect(sources(text, file)).toMatchObject([expected]))

it.each([
  ["ink --nmae x", "no flag --nmae"],
  ["ink --install x", "could be"],
  ["ink --config --shared", "--config=VALUE"],
  ["ink paper", '"paper" is a second'],
  ["ink -r 3.11", "--version 3.11"],
  ["ink -n 'a", "quote is not closed"],
  ["ink -n ../a", "one folder's name"],
  ["ink --build-subdir a/../..", "leads out"],
  ["ink --checksum md5:12", "2 digits"],
  [`git+/ink --checksum md5:${MD5}`, "no archive"],
  ["git+/ink --version=--all", "no git revision"],
  ["pypi:ink --version=--pre", "no version expression"],
  ["ink -e PATH", "not NAME=VALUE"],
  ["% for a in b", "is none of"],
  ["% if", "needs something"],
  ["% if a", "no % endif"],
  ["% else", "no % if"]
])("refuses %j with its line", (text, problem) => {
  const { message } = Either.flip(parse(`Name: a\r\n# b \\\r\n c\r\n${text}`)).right
  expect([message.slice(0, 21), message]).toEqual(["manifest.txt, line 4:", expect.stringContaining(problem)])
})

const PIECES = [
  "ink",
  " ",
  "\t",
  "\n",
  "\r\n",
  "\\",
  "#",
  "'",
  '"',
  "% if a",
  "% endif",
  "-",
  "-V",
  "=",
  "A: ",
  "git+",
  "é"
]

it("gives a value or an error for any text", () =>
  forAll(
    [fc.array(fc.constantFrom(...PIECES), { maxLength: 12 })],
    (pieces) => {
      const outcome = Either.merge(parse(pieces.join("")))
      expect(outcome.text ?? outcome.place.file).toBe(outcome.lines ? pieces.join("") : "manifest.txt")
    },
    3000
  ))

describe("an edit", () => {
  const gap = fc.constantFrom(" ", "\t  ", " \\\n  ", " \\ \r\n")
  const pin = fc.constantFrom("--version@PIN", "--vers=PIN", "-VPIN", "-V@'PIN'", '"--revision=PIN"')

  it("changes the pin and no other character, however the line is laid out", () =>
    forAll([gap, gap, pin, fc.constantFrom("", "  # PIN\r\n", '@-e@"A=it\'s"\n')], (first, second, flag, ending) => {
      const text = (value) =>
        `name: x\r\n  git+/ink${first}${flag.replace("PIN", value)}${ending}`.replaceAll("@", second)
      const manifest = read(text("0123abcd"))
      expect(applyEdits(manifest.text, [setFlag(manifest, requirementLines(manifest)[0], "version", "ffff0000")])).toBe(
        text("ffff0000")
      )
    }))

  it("adds what is missing in the file's own dialect and line ends", () => {
    const manifest = read("# ours\r\nName: a\r\ngit+/ink  # note", "requirements.txt")
    const edits = [
      setFlag(manifest, requirementLines(manifest)[0], "version", "1"),
      appendRequirement(manifest, ["git+/a b"], "2"),
      ...setHeaders(manifest, { Version: "1", Name: "b" })
    ]
    expect(applyEdits(manifest.text, edits)).toBe(
      "# ours\r\nName: b\r\nVersion: 1\r\ngit+/ink --revision=1  # note\r\n'git+/a b' --revision=2\r\n"
    )
  })

  it.each([
    ["1.2.3", "micro", "1.2.3.1"],
    ["1.9.3-4", "minor", "1.10.0.0"],
    ["v7", "major", "v8"]
  ])("raises %s in its %s part", (version, part, next) =>
    expect(nextVersion(read(`version: ${version}`), part).right).toBe(next)
  )

  it.each(["utf8", "utf16le"])("keeps %s with or without its mark", (encoding) => {
    for (const mark of ["", "\ufeff"]) {
      const bytes = Buffer.from(`${mark}rosé 🌹`, encoding)
      expect(Buffer.from(encodeLike(bytes, decodeText("a", bytes).right))).toEqual(bytes)
    }
  })
})

describe("variants", () => {
  const PAPER = `paper -V 2.1 -v '{"provides": "abi=4", "config": "old"}' '{"provides": {"abi": 5}, "config": ["new"], "make_install": true}'`
  const choose = (requires) =>
    Either.merge(
      chooseVariants(
        sources(`${PAPER}\nink --requires '${requires}'`).map((each) => Either.getOrThrow(variantsOf(each)))
      )
    )

  it("are taken in written order, as far as demands allow", () => {
    expect(choose("paper>=2,<3")[0]).toMatchObject({ config: ["old"], provides: { version: "2.1", abi: "4" } })
    expect(choose("paper:version~=2.0,abi>4")[0]).toMatchObject({ config: ["new"], flags: { "make-install": [""] } })
  })

  it("name both sides of a demand that cannot be met", () => {
    expect(choose("paper<2").message).toBe(
      "manifest.txt, line 2: ink requires paper<2, but paper (manifest.txt, line 1) provides abi=4, version=2.1"
    )
  })
})
