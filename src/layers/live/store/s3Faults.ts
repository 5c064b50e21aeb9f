// S3's refusals in plain words. A server's own message may quote the key or the signature, so it is never shown.
import { textOf } from "../../../domain/remote/s3Xml.ts"
import type { Answer } from "../web/client.ts"
import { Fault } from "../web/Fault.ts"
import type { Profile } from "./awsProfile.ts"
import { statusFault } from "./reading.ts"

const PASSING = ["RequestTimeout", "InternalError", "SlowDown", "ServiceUnavailable"]
const NO_CREDENTIALS = "no credentials were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE"

const word = (text: unknown): string | undefined =>
  typeof text === "string" && /^[\w.-]{1,64}$/.test(text) ? text : undefined

export const codeIn = (xml: string): string | undefined => word(textOf(xml, "Code"))

export const s3Fault = ({ status, headers }: Answer, xml: string, profile: Profile, bucket: string): Fault => {
  const code = codeIn(xml)
  const { origin } = profile.identity ?? {}
  const fault = (problem: string, hint: string) => new Fault({ problem, hint })
  const region = word(headers["x-amz-bucket-region"]) ?? word(textOf(xml, "Region"))
  if (region && region !== profile.region && (status === 301 || status === 400))
    return fault(`the bucket is in the region ${region}, not ${profile.region}`, `set AWS_REGION to ${region}`)
  switch (code) {
    case "NoSuchBucket":
      return fault(
        `${profile.endpoint?.origin ?? "AWS"} has no bucket ${bucket}`,
        "check its name and AWS_ENDPOINT_URL; reeve does not create buckets"
      )
    case "PermanentRedirect":
    case "AuthorizationHeaderMalformed":
      return statusFault(status, `check that the bucket is in ${profile.region}, or else set AWS_REGION`, code)
    case "RequestTimeTooSkewed":
      return fault("this machine's clock is too far from the server's", "set the clock, which signatures depend on")
    case "InvalidAccessKeyId":
      return fault("the server does not know the access key", `check the keys in ${origin}, and AWS_ENDPOINT_URL`)
    case "SignatureDoesNotMatch":
      return fault("the server does not accept the signature", `check the secret key in ${origin}`)
    case "ExpiredToken":
    case "InvalidToken":
      return fault("the session token has expired, or is not valid", `renew the credentials in ${origin}`)
  }
  if (code && PASSING.includes(code)) return new Fault({ problem: `the server answered ${code}`, passing: true })
  if (status !== 401 && status !== 403) return statusFault(status, undefined, code)
  const advice = origin ? `check what the keys in ${origin} are allowed` : NO_CREDENTIALS
  return statusFault(status, `${advice}; without s3:ListBucket, a missing object is refused too`, code)
}
