import * as Either from "effect/Either"
import { expect, it } from "vitest"
import { parseRequestsFile } from "../../../src/domain/query/requestsFile.ts"

const read = (text: string) =>
  Either.match(parseRequestsFile("shows.txt", text), {
    onLeft: ({ message }) => message,
    onRight: (requests) => requests.map(({ line, words }) => `${line}: ${words.join(",")}`)
  })

it.each([
  ["# shows\n\nmaya arnold\n  nuke", ["3: maya,arnold", "4: nuke"]],
  ["foo#1 bar # it's for lighting\nfoo# a note\nfoo #1", ["1: foo#1,bar", "2: foo", "3: foo"]],
  ["\ufeffa\tb\r\nc\rd\r\n", ["1: a,b", "2: c", "3: d"]],
  [`'a-1+<2' "!b" c'>=2' \\!d "e f"`, ["1: a-1+<2,!b,c>=2,!d,e,f"]],
  ["a \\\n  b\nc", ["1: a,b", "3: c"]],
  ["", []]
])("reads %j", (text, expected) => expect(read(text)).toEqual(expected))

it.each([
  ["a\n'b", "shows.txt, line 2: a quote is not closed"],
  ["a\n\nb, c", 'shows.txt, line 3: "b," is not a valid package request'],
  ["a --no-local", "shows.txt, line 1: --no-local is not a package request"]
])("names the line of the fault in %j", (text, message) => expect(read(text)).toContain(message))
