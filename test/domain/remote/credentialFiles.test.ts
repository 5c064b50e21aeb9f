import { expect, it } from "vitest"
import { awsSections, netrcLogin } from "../../../src/domain/remote/credentialFiles.ts"

it.each([
  ["machine a.test login me password p@ss", "me:p%40ss"],
  ["machine b.test login x password machine\nmachine A.test\n  login me\n  password y\ndefault login z", "me:y"],
  ['# machine a.test login old\nmachine a.test login me password "a \\"b\\""', "me:a%20%22b%22"],
  ["macdef init\nmachine a.test login macro\n\nmachine a.test login me", "me:"],
  ["default login me password everywhere", undefined],
  ["machine a.test.evil login me password y", undefined]
])("the login for a.test in %j is %s", (text, login) => expect(netrcLogin(text, "a.test")).toBe(login))

it("reads AWS's sections with comments, Windows line ends and nested settings", () => {
  const text =
    '# note\r\n[profile  "my farm"] ; note\r\nRegion=a\r\n; region = b\r\ns3 =\r\n  region = c\r\nkey = x=#y\r\n'
  expect([...awsSections(text)]).toEqual([["profile my farm", { region: "a", s3: "", "s3.region": "c", key: "x=#y" }]])
})
