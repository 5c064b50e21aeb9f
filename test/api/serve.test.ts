import { expect, it } from "vitest"
import { world } from "../support/world.ts"

it("greets, answers each line under its id, and goes on after a bad one", async () => {
  const { reeve, conversation } = world()
  const caller = { environ: { REZ_BUILD_DIRECTORY: "theirs" }, folder: "/shot" }
  const lines = [
    '{"id": 1, "op": 5}',
    "not JSON",
    JSON.stringify({ id: 2, op: "nothing" }),
    JSON.stringify({ id: 3, op: "ask", params: { question: "setting" } }),
    JSON.stringify({ id: 4, op: "ask", params: { question: "setting", args: ["build_directory"] }, caller })
  ]
  conversation.next = async () => lines.shift() ?? void (await expect.poll(() => conversation.heard.length).toBe(6))
  expect((await reeve("serve")).status).toBe(0)
  const [greeting, ...replies] = conversation.heard.map((line) => JSON.parse(line))
  expect(greeting.protocol).toBe(1)
  expect(Object.fromEntries(replies.map(({ id, value, error }) => [id, error?.code ?? value]))).toEqual({
    null: "invalid-value",
    1: "invalid-value",
    2: "name-not-found",
    3: "invalid-value",
    4: { value: "theirs" }
  })
})
