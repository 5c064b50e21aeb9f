// Where a bucket is, and who asks for it, by the variables and files that AWS's own tools read.
import { readFileSync } from "node:fs"
import type * as Effect from "effect/Effect"
import { awsSections, type Section } from "../../../domain/remote/credentialFiles.ts"
import type { Environment } from "../../../domain/text/expand.ts"
import type { StoreOptions } from "../../../services/Store.ts"
import { Fault } from "../web/Fault.ts"

export interface Keys {
  readonly accessKeyId: string
  readonly secretAccessKey: string
  readonly sessionToken?: string | undefined
}

/** `origin` says where it was found, for messages. */
export type Identity = { readonly origin: string } & ({ readonly keys: Keys } | { readonly command: string })

export type KeysOf = (identity: Identity, options: StoreOptions) => Effect.Effect<Keys, Fault>

export interface Profile {
  readonly region: string
  /** Undefined for AWS itself. */
  readonly endpoint: URL | undefined
  /** Undefined if requests go unsigned. */
  readonly identity: Identity | undefined
}

/** These take calls to other services of AWS, or to an instance's metadata address. */
const OTHER_SIGN_INS = ["role_arn", "sso_session", "sso_start_url", "credential_source", "login_session"]

const sectionsIn = (named: string | undefined, usual: string, home: string | undefined) => {
  const file = (named || usual).replace(/^~(?=\/)/, () => home ?? "~")
  try {
    return awsSections(file.startsWith("~") ? "" : readFileSync(file, "utf8"))
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    if (code === "ENOENT" || code === "ENOTDIR") return awsSections("")
    throw new Fault({ problem: `${file} cannot be read (${code})`, hint: "check its owner and mode" })
  }
}

const keysIn = (origin: string, values: Environment, spell: (name: string) => string): Identity | undefined => {
  const names = ["aws_access_key_id", "aws_secret_access_key", "aws_session_token"].map(spell)
  const [accessKeyId, secretAccessKey, sessionToken] = names.map((name) => values[name]?.trim() || undefined)
  if (accessKeyId && secretAccessKey) return { origin, keys: { accessKeyId, secretAccessKey, sessionToken } }
  if (!accessKeyId && !secretAccessKey) return undefined
  throw new Fault({
    problem: `${names[accessKeyId ? 1 : 0]} is missing from ${origin}`,
    hint: "set both keys, or neither"
  })
}

const identityIn = (name: string, settings: Section): Identity | undefined => {
  const origin = `the AWS profile ${name}`
  const other = OTHER_SIGN_INS.find((setting) => settings[setting])
  const command = settings.credential_process
  if (other && !command)
    throw new Fault({
      problem: `${origin} signs in with ${other}, which reeve does not do`,
      hint: `use a profile with credential_process = aws configure export-credentials --profile ${name} --format process`
    })
  return keysIn(origin, settings, (each) => each) ?? (command ? { origin, command } : undefined)
}

const endpointOf = (candidates: Readonly<Record<string, string | undefined>>): URL | undefined => {
  const [origin, text] = Object.entries(candidates).find(([, value]) => value) ?? []
  if (!text) return undefined
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined
  if (url && !url.username && !url.password && !url.search) return url
  throw new Fault({
    problem: `${origin} is not the address of a server`,
    hint: "write it like https://s3.example.com:9000, with no credentials"
  })
}

/** Throws a `Fault`. */
export const readProfile = (environment: Environment): Profile => {
  const chosen = environment.AWS_PROFILE || environment.AWS_DEFAULT_PROFILE
  const name = chosen || "default"
  const config = sectionsIn(environment.AWS_CONFIG_FILE, "~/.aws/config", environment.HOME)
  const shared = sectionsIn(environment.AWS_SHARED_CREDENTIALS_FILE, "~/.aws/credentials", environment.HOME)
  const found = [name === "default" ? config.get(name) : undefined, config.get(`profile ${name}`), shared.get(name)]
  if (name !== "default" && !found.some(Boolean))
    throw new Fault({
      problem: `there is no AWS profile ${name}`,
      hint: "check AWS_PROFILE against ~/.aws/config and ~/.aws/credentials"
    })
  const settings: Section = Object.assign({}, ...found)
  const region = environment.AWS_REGION || environment.AWS_DEFAULT_REGION || settings.region || "us-east-1"
  if (!/^[\w-]+$/.test(region))
    throw new Fault({
      problem: `${JSON.stringify(region)} is not a region`,
      hint: "set AWS_REGION to one like eu-west-2"
    })
  return {
    region,
    endpoint: endpointOf({
      AWS_ENDPOINT_URL_S3: environment.AWS_ENDPOINT_URL_S3,
      AWS_ENDPOINT_URL: environment.AWS_ENDPOINT_URL,
      [`the endpoint_url of the AWS profile ${name}`]:
        config.get(`services ${settings.services}`)?.["s3.endpoint_url"] || settings.endpoint_url
    }),
    identity: keysIn("the environment", environment, (each) => each.toUpperCase()) ?? identityIn(name, settings)
  }
}

/** With no closing slash. AWS's certificate covers a bucket as a host only if its name is one plain label. */
export const bucketUrl = ({ endpoint, region }: Profile, bucket: string): string => {
  if (endpoint) return `${endpoint.origin}${endpoint.pathname.replace(/\/+$/, "")}/${bucket}`
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`
  return /^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`
}
