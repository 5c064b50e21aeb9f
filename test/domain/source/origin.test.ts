import { Either } from "effect"
import { expect, it } from "vitest"
import {
  cacheName,
  earlierName,
  gitLocation,
  guessName,
  originKey,
  parseOrigin
} from "../../../src/domain/source/origin.ts"
import { versionInFileName } from "../../../src/domain/source/python.ts"
import { shownUrl, withoutSecrets } from "../../../src/domain/text/credentials.ts"

const origin = (url) => Either.getOrThrow(parseOrigin(url))

it.each([
  ["https://h.example/get/Shimmer-10.2.tar.gz?from=mirror", "shimmer"],
  ["git+git@h.example:fx/dust_kit.git", "dust_kit"],
  ["brew:studio/tap/ink", "ink"],
  ["tin-cup_v3.zip", "tin-cup"],
  ["pypi:ink.well", "ink"],
  ["/src/x264/", "x264"]
])("guesses the name of %s as VEE does", (url, name) => expect(guessName(url)).toBe(name))

it.each([
  ["/shows/pilot-2040/ink", "ink", "pilot"],
  ["https://files-1.example/ink-2.tgz", "ink", "files"],
  ["git+git@code-2.example:ink.git", "ink", "code"],
  ["https://h.example/fx/ink/archive/refs/tags/v1.2.tar.gz", "ink", "v1"],
  ["pypi:ink[gpu]", "ink", "ink[gpu"]
])("names %s for its last part", (url, ...names) => expect([guessName(url), earlierName(url)]).toEqual(names))

it.each([
  ["git+ssh://git@h.example:22/fx/ink", "git", "ssh://git@h.example:22/fx/ink"],
  ["git:h.example/ink.git", "git", "git://h.example/ink.git"],
  ["git://h.example/ink#x", "git", "git://h.example/ink"],
  ["file:///srv/ink", "file", "/srv/ink"],
  ["pypi+Ink[gpu]", "pypi", "ink[gpu]"],
  ["brew+ink@2", "homebrew", "ink@2"]
])("reads %s", (url, kind, address) => expect(origin(url)).toEqual({ kind, address }))

it.each([
  "git+--upload-pack=x",
  "pypi:-r",
  "pypi:a b",
  "gem:../x",
  "ftp://h.example/a.tgz",
  "http://",
  "builtin:python"
])("refuses %s", (url) => expect(Either.flip(parseOrigin(url)).right).toContain(url))

it("takes every spelling of a git repository for one", () => {
  const urls = ["https://me:pw@h.example/fx/ink.git", "git@h.example:fx/ink", "ssh://git@h.example/fx/ink.git/"]
  expect(urls.map(gitLocation)).toEqual(urls.map(() => "h.example/fx/ink"))
})

it("keeps each download inside the cache, apart from others, and free of secrets", () => {
  const urls = [
    "http://me:secret@h.example/../../a.tgz?key=secret",
    "http://h.example/../../a.tgz?key=2",
    "http://h.example/",
    "git+/srv/../../a"
  ]
  const names = urls.map((url) => cacheName(origin(url)))
  expect(new Set(names).size).toBe(4)
  expect([...names, originKey(origin(urls[0])), shownUrl(urls[0])].join(" ")).not.toContain("secret")
  expect(names.flatMap((name) => name.split("/"))).not.toContain("..")
  expect(withoutSecrets("at https://token@h/a and ssh://git:pw@h/b, ssh://git@h/c")).toBe(
    "at https://h/a and ssh://git@h/b, ssh://git@h/c"
  )
})

it("finds the version of a wheel or an sdist", () => {
  expect(["a_b-1.0rc1-py3-none-any.whl", "py-3d-2.10.tar.gz", "x.zip"].map(versionInFileName)).toEqual([
    "1.0rc1",
    "2.10",
    undefined
  ])
})
