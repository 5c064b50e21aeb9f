import { Either } from "effect"
import { expect, it } from "vitest"
import { parseAddress, splitSearchPath, withoutCredentials } from "../../../src/domain/remote/address.ts"

it.each([
  [["/a", "relative/b"]],
  [["https://example.test/packages", "/site"]],
  [["/site", "http://example.test:8080", "s3://bucket/prefix", "~/packages"]],
  [["http://example.test:8080/a", "http://example.test", "/site"]],
  [["http://[::1]:8080/a", "/site"]],
  [["https://user:pass:word@example.test:8443/a", "/site"]],
  [["http://example.test", "filesystem@/site"]],
  [["https://example.test/a?expires=2030-01-01T10:00:00Z&sig=x", "/site"]],
  [["/mnt/http", "/site"]]
])("splits a search path into %j", (entries) => {
  expect(splitSearchPath(entries.join(":"))).toEqual(entries)
})

it("separates what is secret from what may be shown", () => {
  expect(Either.getOrThrow(parseAddress("HTTPS://me:p%2Fw@Example.test:8443/Packages/?sig=x"))).toEqual({
    location: "https://example.test:8443/Packages",
    userInfo: "me:p%2Fw",
    query: "sig=x"
  })
  expect(withoutCredentials("/site/a@b?c")).toBe("/site/a@b?c")
})

it.each(["https://", "https://me:hunter/2@example.test", "http://example.test:99999", "s3://me:hunter@bucket/a"])(
  "refuses %s without showing a password",
  (path) => {
    expect(Either.getOrThrow(Either.flip(parseAddress(path))).message).not.toContain("hunter")
    expect(withoutCredentials(path)).not.toContain("hunter")
  }
)
