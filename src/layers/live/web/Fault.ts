import * as Data from "effect/Data"
import type { Environment } from "../../../domain/text/expand.ts"
import { readTrust } from "./certificates.ts"

/** Why a request failed, before a service says what the request was for. It holds no credentials. */
export class Fault extends Data.TaggedError("Fault")<{
  readonly problem: string
  readonly hint?: string | undefined
  /** Whether another try may go better. */
  readonly passing?: boolean
  readonly timedOut?: boolean
  /** What Node threw. */
  readonly thrown?: NodeJS.ErrnoException
}> {}

const PASSING = /^E(?:CONN|PIPE|TIMEDOUT|AI_AGAIN|HOSTUNREACH|NETUNREACH|RR_STREAM_PREMATURE)/
const UNTRUSTED = /SELF_SIGNED|^UNABLE_TO_(?:GET_ISSUER|VERIFY)/

const trustHint = (environment: Environment): string => {
  const [unread] = readTrust(environment).unread
  const remedy = "add the server's authority to this machine's store, or name it in SSL_CERT_FILE or SSL_CERT_DIR"
  return unread ? `${unread} cannot be read; ${remedy}` : remedy
}

export const faultOf = (cause: unknown, environment: Environment): Fault => {
  if (cause instanceof Fault) return cause
  const thrown = cause as NodeJS.ErrnoException & { hint?: string }
  const { code = "", message = "", hint } = thrown
  if (code === "EPROTO" || code === "ERR_SSL_WRONG_VERSION_NUMBER")
    return new Fault({ problem: "no TLS connection could be agreed", hint: "check the port, and that it serves HTTPS" })
  return new Fault({
    problem: message === "aborted" ? "the connection closed before the end" : message || code,
    passing: PASSING.test(code) || message.startsWith("Proxy connection ended"),
    hint: UNTRUSTED.test(code) ? trustHint(environment) : hint,
    thrown
  })
}
