import { Either } from "effect"
import { expect, it } from "vitest"
import { brokerUrl } from "../../src/domain/context/brokerAddress.ts"

it.each([
  ["mq", "amqp://mq"],
  ["mq:5673", "amqp://mq:5673"],
  ["//mq:5673", "amqp://mq:5673"],
  ["[::1]:5673", "amqp://[::1]:5673"],
  ["amqps://clerk:key@mq/shows?heartbeat=5", "amqps://clerk:key@mq/shows?heartbeat=5"]
])("reads the broker %s", (address, url) => expect(Either.getOrThrow(brokerUrl(address))).toBe(url))

it.each([
  "",
  "//",
  "/mq",
  "///mq",
  ":5673",
  "amqp://",
  "amqp:///shows",
  "amqp:/mq",
  "mq:0",
  "mq:x",
  "mq:99999",
  "m q",
  "http://mq"
])("refuses the broker %j", (address) =>
  expect(Either.getOrThrow(Either.flip(brokerUrl(address))).message).toContain("cannot be read")
)
