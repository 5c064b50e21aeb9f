import type { Environment } from "../../domain/text/expand.ts"
import type { Store } from "../../services/Store.ts"
import { keyring } from "./credentialProcess.ts"
import type { KeysOf } from "./store/awsProfile.ts"
import { s3Bucket } from "./store/s3Bucket.ts"
import { webBucket } from "./store/webBucket.ts"

const NAMING_FILES = [
  "SSL_CERT_FILE",
  "SSL_CERT_DIR",
  "CURL_CA_BUNDLE",
  "NODE_EXTRA_CA_CERTS",
  "NETRC",
  "AWS_CA_BUNDLE",
  "AWS_CONFIG_FILE",
  "AWS_SHARED_CREDENTIALS_FILE"
]

const seenFrom = (folder: string, environment: Environment): Environment => {
  const whole = (path: string) => (/^[/~]/.test(path) ? path : `${folder}/${path}`)
  const changed = NAMING_FILES.flatMap((name) => {
    const value = environment[name]
    return value ? [[name, name === "SSL_CERT_DIR" ? value.replace(/[^:]+/g, whole) : whole(value)]] : []
  })
  return { ...environment, ...Object.fromEntries(changed) }
}

/** `folder` is the caller's, where that is not this process's. */
export const liveStore = (folder?: string): Store["Type"] => {
  let keysOf: KeysOf | undefined
  return {
    open: (address, given) => {
      const options = folder ? { ...given, environment: seenFrom(folder, given.environment) } : given
      if (!address.location.startsWith("s3:")) return webBucket(address, options)
      keysOf ??= keyring(folder)
      return s3Bucket(address.location, options, keysOf)
    }
  }
}
