import type { Codec } from "../../services/Packer.ts"

export const crypto = () => process.getBuiltinModule("node:crypto")
export const zlib = () => process.getBuiltinModule("node:zlib")

const SCHEME = "ed25519:"

const unlessRefused = <A>(call: () => A): A | undefined => {
  try {
    return call()
  } catch {
    return undefined
  }
}

export const nodeCodec: Codec = {
  digest: (content) => crypto().createHash("sha256").update(content).digest("hex"),
  compress: (content) => zlib().gzipSync(content),
  expand: (stored, most) => {
    // zlib takes no limit of 0.
    const content = unlessRefused(() => zlib().gunzipSync(stored, { maxOutputLength: most + 1 }))
    return content && content.length <= most && stored.length > 0 ? content : undefined
  },
  newKey: () => String(crypto().generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" })),
  publicKeyOf: (privateKey) =>
    unlessRefused(() => {
      // With no passphrase at all, OpenSSL may ask the terminal for one.
      const { crv, x } = crypto().createPrivateKey({ key: privateKey, passphrase: "" }).export({ format: "jwk" })
      return crv === "Ed25519" ? SCHEME + x : undefined
    }),
  sign: (privateKey, text) => crypto().sign(null, Buffer.from(text), privateKey).toString("base64url"),
  verify: (publicKey, text, signature) =>
    unlessRefused(() => {
      const jwk = { kty: "OKP", crv: "Ed25519", x: publicKey.slice(SCHEME.length) }
      const key = crypto().createPublicKey({ key: jwk, format: "jwk" })
      return crypto().verify(null, Buffer.from(text), key, Buffer.from(signature, "base64url"))
    }) ?? false
}
