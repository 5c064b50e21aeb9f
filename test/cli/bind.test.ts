import { expect, it } from "vitest"
import { sandbox } from "../support/sandbox.ts"

it("binds os with the platform and arch that it requires", () => {
  const { reeve } = sandbox()
  reeve(["bind", "os"])
  expect(reeve(["env", "os", "--", "printenv", "REZ_USED_RESOLVE"]).stdout).toMatch(/^platform-\S+ arch-\S+ os-\S+\n$/)
})
