// Reads a remote repository as docs/remote-format.md describes it, with none of reeve's code.
import { createHash, createPublicKey, verify } from "node:crypto"
import { gunzipSync } from "node:zlib"
import { expect } from "vitest"

/** By `NAME-VERSION`, each line with its JSON. It fails unless the signature and every hash hold. */
export const readPublished = (read) => {
  if (!read("root.json")) return undefined
  const { format, serial, index, key, signature } = JSON.parse(Buffer.from(read("root.json")).toString())
  const publicKey = createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x: key.split(":")[1] } })
  const statement = Buffer.from(`reeve remote root ${format}\n${serial}\n${index.hash}\n${index.size}\n`)
  expect(verify(null, statement, publicKey, Buffer.from(signature, "base64url"))).toBe(true)
  const object = (folder, { hash, size }) => {
    const content = gunzipSync(read(`${folder}/${hash}`))
    expect([createHash("sha256").update(content).digest("hex"), content.length]).toEqual([hash, Number(size)])
    return content
  }
  const linesOf = (content) => content.toString().split("\n").slice(0, -1)
  const versions = {}
  for (const [name, hash, size] of linesOf(object("indexes", index)).map((line) => line.split(" ")))
    for (const line of linesOf(object("shards", { hash, size }))) {
      const [, version, id, state, json] = /^(\S*) (\S+) (\S+) (.*)$/s.exec(line)
      const entry = JSON.parse(json)
      const parts = entry.parts.map((part) => ({ ...part, names: namesIn(object("payloads", part)) }))
      versions[version ? `${name}-${version}` : name] = { ...entry, id, state, parts }
    }
  return versions
}

const namesIn = (tar) => {
  const field = (at, length) => tar.toString("utf8", at, at + length).replace(/\0.*/s, "")
  const names = []
  for (let at = 0; tar[at] !== 0; at += 512 * (1 + Math.ceil(Number.parseInt(field(at + 124, 12), 8) / 512)))
    names.push(field(at, 100))
  return names
}
