// Node trusts only its own list of authorities, and a studio's own is in the machine's store.
import { existsSync, readdirSync, readFileSync } from "node:fs"
import type { Environment } from "../../../domain/text/expand.ts"

/** Of Debian, Red Hat, SUSE, and macOS or Alpine. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem"
]
const SYSTEM_FOLDERS = ["/etc/ssl/certs", "/etc/pki/tls/certs"]
/** As `openssl rehash` names them. */
const HASHED_NAME = /^[\da-f]{8}\.\d+$/
const CERTIFICATE = /-----BEGIN (?:TRUSTED )?CERTIFICATE-----[^-]+-----END (?:TRUSTED )?CERTIFICATE-----/g

const unwrapped = (certificate: string): string => certificate.replaceAll("\n", "")

export interface Trust {
  /** Besides those that Node has. */
  readonly authorities: Array<string>
  /** Places that could not be read, which may be why a server is not trusted. */
  readonly unread: ReadonlyArray<string>
}

/** As in OpenSSL, `SSL_CERT_FILE` takes the place of the machine's bundle, and `SSL_CERT_DIR` of its folder. */
export const readTrust = (environment: Environment): Trust => {
  const unread: Array<string> = []
  const reading = (read: (path: string) => Array<string>) => (path: string) => {
    try {
      return read(path)
    } catch {
      unread.push(path)
      return []
    }
  }
  const folders = environment.SSL_CERT_DIR?.match(/[^:]+/g) ?? SYSTEM_FOLDERS.filter((path) => existsSync(path))
  const hashedIn = (folder: string) =>
    readdirSync(folder).flatMap((name) => (HASHED_NAME.test(name) ? [`${folder}/${name}`] : []))
  const files = [
    environment.SSL_CERT_FILE || SYSTEM_BUNDLES.find((path) => existsSync(path)),
    environment.CURL_CA_BUNDLE,
    // The launcher keeps this from Node, where it slows every start.
    environment.NODE_EXTRA_CA_CERTS,
    ...folders.flatMap(reading(hashedIn))
  ].flatMap((file) => file || [])
  const found = files.flatMap(reading((file) => readFileSync(file, "latin1").match(CERTIFICATE) ?? []))
  const byContent = new Map(found.map((each) => [unwrapped(each), each]))
  for (const each of process.getBuiltinModule("node:tls").rootCertificates) byContent.delete(unwrapped(each))
  return { authorities: [...byContent.values()], unread }
}
