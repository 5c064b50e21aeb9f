// Credentials, and the answers that a sound server does not give. Store.test.ts has the real server.
import { readFileSync, truncateSync } from "node:fs"
import { describe, expect, it } from "vitest"
import { bucketUrl, readProfile } from "../../../src/layers/live/store/awsProfile.ts"
import { sandbox } from "../../support/sandbox.ts"
import { bytesOf, openBucket } from "../../support/store.ts"
import { serve } from "../../support/workstation.ts"

const KEYS = { AWS_ACCESS_KEY_ID: "FROMENV", AWS_SECRET_ACCESS_KEY: "hunter2" }

/** Answers with the key, the region and the token that signed the request. */
const signer = ({ headers }, response) => {
  const [, key = "nobody", region] = /Credential=(\w+)\/\d+\/([\w-]+)/.exec(headers.authorization) ?? []
  response.end([key, region, headers["x-amz-security-token"]].filter(Boolean).join(" "))
}

const bucketWith = async (handle) => openBucket("s3://studio/p", { ...KEYS, AWS_ENDPOINT_URL: await serve(handle) })

const refuse = (response, status, code, more = "") =>
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>FROMENV</Message>${more}</Error>`)

describe("S3's credentials", () => {
  const whoIs = async (files, environment = {}) => {
    const { home } = sandbox(files)
    const variables = { HOME: home, PATH: "/usr/bin:/bin", AWS_ENDPOINT_URL: await serve(signer), ...environment }
    const bucket = openBucket("s3://studio", variables)
    return { home, ask: () => bucket.text("a") }
  }
  const FILES = {
    ".aws/credentials":
      "[default]\naws_access_key_id = USUAL\naws_secret_access_key = s\n[farm]\naws_access_key_id=FARM",
    ".aws/config": "[profile farm]\nregion = eu-west-2\naws_secret_access_key = s\n[profile sso]\nsso_session = x",
    other: "[default]\naws_access_key_id = OTHER\naws_secret_access_key = s\naws_session_token = a/b=="
  }

  it.each([
    [{}, "USUAL us-east-1"],
    [{ AWS_PROFILE: "farm" }, "FARM eu-west-2"],
    [{ ...KEYS, AWS_PROFILE: "farm", AWS_SESSION_TOKEN: "token", AWS_REGION: "auto" }, "FROMENV auto token"],
    [{ AWS_SHARED_CREDENTIALS_FILE: "~/other" }, "OTHER us-east-1 a/b=="],
    [{ AWS_SHARED_CREDENTIALS_FILE: "~/absent" }, "nobody"]
  ])("with %j are those of %s", async (environment, expected) =>
    expect(await (await whoIs(FILES, environment)).ask()).toBe(expected)
  )

  it.each([
    [{ AWS_PROFILE: "frm" }, "there is no AWS profile frm"],
    [{ AWS_PROFILE: "sso" }, "the AWS profile sso signs in with sso_session, which reeve does not do"],
    [{ AWS_ACCESS_KEY_ID: "A" }, "AWS_SECRET_ACCESS_KEY is missing from the environment"],
    [{ AWS_ENDPOINT_URL_S3: "127.0.0.1:1" }, "AWS_ENDPOINT_URL_S3 is not the address of a server"],
    [{ AWS_REGION: "a/b" }, '"a/b" is not a region'],
    [{ AWS_CONFIG_FILE: "/" }, "/ cannot be read (EISDIR)"]
  ])("with %j are refused", async (environment, problem) =>
    expect(await (await whoIs(FILES, environment)).ask()).toMatchObject({ problem, isUnreachable: false })
  )

  const withProcess = (script) =>
    whoIs({ ".aws/config": '[default]\ncredential_process = ~/"my keys" one', "my keys": `#!/bin/sh\n${script}` })

  it.each([
    ["2999-01-01T00:00:00Z", "one\n"],
    ["2001-01-01T00:00:00Z", "one\none\none\n"]
  ])("come from a credential_process, which runs again once %s has passed", async (Expiration, runs) => {
    const grant = { Version: 1, AccessKeyId: "MADE", SecretAccessKey: "s", SessionToken: "t", Expiration }
    const { home, ask } = await withProcess(`echo "$1" >>~/runs; echo '${JSON.stringify(grant)}'`)
    expect(await Promise.all([ask(), ask(), ask()])).toEqual(Array(3).fill("MADE us-east-1 t"))
    expect(readFileSync(`${home}/runs`, "utf8")).toBe(runs)
  })

  it.each([
    ["echo hunter2 >&2; exit 3", "ended with status 3"],
    [`echo '{"SecretAccessKey": "hunter2"}'`, "did not print JSON with Version 1, AccessKeyId and SecretAccessKey"]
  ])("are not shown when the process fails with %s", async (script, problem) => {
    const error = await (await withProcess(script)).ask()
    expect(error.problem).toBe(`the credential_process of the AWS profile default ${problem}`)
    expect(JSON.stringify(error)).not.toContain("hunter2")
  })

  it("sign a redirect to the endpoint, and none to another server", async () => {
    const other = await serve(signer)
    const bucket = await bucketWith((request, response) => {
      const location = { "/studio/p/near": "/studio/p/here", "/studio/p/far": other }[request.url]
      return location ? response.writeHead(307, { location }).end() : signer(request, response)
    })
    expect([await bucket.text("near"), await bucket.text("far")]).toEqual(["FROMENV us-east-1", "nobody"])
  })
})

it.each([
  [{}, "studio", "https://studio.s3.us-east-1.amazonaws.com"],
  [{ AWS_DEFAULT_REGION: "cn-north-1" }, "a.b", "https://s3.cn-north-1.amazonaws.com.cn/a.b"],
  [{ AWS_ENDPOINT_URL: "http://a.test", AWS_ENDPOINT_URL_S3: "http://b.test:9/s3/" }, "x", "http://b.test:9/s3/x"],
  [{ AWS_PROFILE: "plain" }, "x", "https://plain.test/x"],
  [{ AWS_PROFILE: "nested" }, "x", "https://nested.test/x"]
])("with %j, the address of the bucket %s is worked out as %s", (environment, bucket, url) => {
  const config = `[profile plain]\nendpoint_url = https://plain.test\n[profile nested]\nservices = own
[services own]\ns3 =\n  endpoint_url = https://nested.test`
  expect(bucketUrl(readProfile({ HOME: sandbox({ ".aws/config": config }).home, ...environment }), bucket)).toBe(url)
})

describe("an S3 server", () => {
  it.each([
    [400, "AuthorizationHeaderMalformed", "the bucket is in the region eu-west-2, not us-east-1", false],
    [403, "AccessDenied", "the server answered 403 (AccessDenied)", false],
    [403, "RequestTimeTooSkewed", "this machine's clock is too far from the server's", false],
    [503, "SlowDown", "the server answered SlowDown", true]
  ])("that answers %i %s is reported in reeve's own words", async (status, code, problem, isUnreachable) => {
    const bucket = await bucketWith((_, response) => refuse(response, status, code, "<Region>eu-west-2</Region>"))
    for (const error of [await bucket.has("a"), await bucket.list(""), await bucket.remove("a")]) {
      expect(error).toMatchObject({ problem, isUnreachable })
      expect(JSON.stringify(error)).not.toContain("FROMENV")
    }
  })

  it("that has no conditional writes is written to all the same", async () => {
    const bucket = await bucketWith(({ headers }, response) =>
      headers["if-none-match"] ? refuse(response, 501, "NotImplemented") : response.end()
    )
    expect(await bucket.replace("root.json", bytesOf("a"), undefined)).toBe(true)
  })

  it("that is only a web server is not taken for an empty bucket", async () => {
    const bucket = await bucketWith((_, response) => response.end("<html>Welcome</html>"))
    expect((await bucket.list("")).problem).toBe("the server's answer is not an S3 listing")
  })

  it("is not asked for a prefix that leaves the bucket", async () => {
    const bucket = openBucket("s3://studio/../other", { AWS_ENDPOINT_URL: await serve(signer) })
    expect((await bucket.text("a")).problem).toBe("its prefix has a . or .. in it")
  })

  it("is told to drop the parts of an upload that failed, even behind a 200", async () => {
    const { home } = sandbox({ large: "" })
    truncateSync(`${home}/large`, 2 ** 25 + 1)
    const asked = []
    const bucket = await bucketWith((request, response) =>
      request.resume().on("end", () => {
        asked.push(`${request.method} ${request.url.split("?")[1]}`)
        if (request.url.endsWith("?uploads=")) response.end("<Result><UploadId>u</UploadId></Result>")
        else if (request.method === "POST") refuse(response, 200, "InternalError")
        else response.setHeader("etag", '"t"').end()
      })
    )
    expect(await bucket.write("a", { file: `${home}/large` })).toMatchObject({ isUnreachable: true })
    expect(asked.slice(3)).toEqual(["POST uploadId=u", "DELETE uploadId=u"])
  })
})
