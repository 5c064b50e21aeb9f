// Signed requests to one bucket.
import * as Effect from "effect/Effect"
import type { StoreOptions } from "../../../services/Store.ts"
import { type Answer, type Answering, type Question, WebClient } from "../web/client.ts"
import type { Body } from "../web/Exchange.ts"
import { Fault } from "../web/Fault.ts"
import { bucketUrl, type KeysOf, type Profile, readProfile } from "./awsProfile.ts"
import { refuseDowngrade } from "./reading.ts"
import { codeIn, s3Fault } from "./s3Faults.ts"

export interface HashedBody extends Body {
  /** SHA-256, in hex. It is signed, so the server refuses a body that changed on the way. */
  readonly hash: string
}

export interface Call {
  readonly method: "GET" | "PUT" | "POST" | "DELETE"
  /** Below the address's prefix. With none, the call is to the bucket itself. */
  readonly key?: string
  readonly query?: Readonly<Record<string, string>>
  readonly headers?: Readonly<Record<string, string>>
  readonly body?: HashedBody
}

export interface Reply extends Answer {
  readonly xml: string
  /** S3's name for an error. */
  readonly code: string | undefined
}

const LARGEST_REPLY = 2 ** 24

const encoded = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)

export class S3Client {
  readonly web: WebClient
  /** Empty, or with a closing slash. */
  readonly prefix: string
  private readonly bucket: string
  private known: Profile | undefined

  constructor(
    location: string,
    private readonly options: StoreOptions,
    private readonly keysOf: KeysOf
  ) {
    const [bucket = "", ...folders] = location.slice("s3://".length).split(/\/+/)
    const { environment, timeoutSeconds } = options
    this.bucket = bucket
    this.prefix = folders.map((folder) => `${folder}/`).join("")
    const CURL_CA_BUNDLE = environment.AWS_CA_BUNDLE
    this.web = new WebClient(CURL_CA_BUNDLE ? { ...environment, CURL_CA_BUNDLE } : environment, timeoutSeconds)
  }

  send(call: Call): Answering {
    return Effect.gen(this, function* () {
      const home = yield* this.web.attempt(() => this.urlOf(call))
      const sign = yield* this.signer(call)
      const questionFor = (url: URL, from: URL): Question => {
        refuseDowngrade(url, from)
        return { ...call, url, headers: { ...call.headers, ...(url.origin === home.origin && sign?.(url)) } }
      }
      if (call.method === "GET") return yield* this.web.follow(home, questionFor)
      return yield* this.web.send(yield* this.web.attempt(() => questionFor(home, home)))
    })
  }

  replyIn(answer: Answer): Effect.Effect<Reply, Fault> {
    return Effect.map(this.web.collect(answer.body, LARGEST_REPLY), (bytes) => {
      const xml = bytes?.toString() ?? ""
      return { ...answer, xml, code: codeIn(xml) }
    })
  }

  /** Fails on a refusal that is not `isExpected`. S3 may report one in the body of a 200. */
  call(call: Call, isExpected?: (reply: Reply) => boolean): Effect.Effect<Reply, Fault> {
    return this.send(call).pipe(
      Effect.flatMap((answer) => this.replyIn(answer)),
      Effect.scoped,
      Effect.filterOrFail(
        (reply) => (reply.status < 300 && !reply.code) || isExpected?.(reply) === true,
        (reply) => this.faultIn(reply)
      )
    )
  }

  faultIn(reply: Reply): Fault {
    return s3Fault(reply, reply.xml, this.profile, this.bucket)
  }

  private get profile(): Profile {
    this.known ??= readProfile(this.options.environment)
    return this.known
  }

  private urlOf({ key, query = {} }: Call): URL {
    // A URL would resolve these, and might reach another bucket.
    if (/(?:^|\/)\.\.?\//.test(this.prefix))
      throw new Fault({ problem: "its prefix has a . or .. in it", hint: "write the prefix without them" })
    const path = key === undefined ? "" : `/${(this.prefix + key).split("/").map(encoded).join("/")}`
    const search = Object.entries(query).map(([name, value]) => `${name}=${encoded(value)}`)
    return Object.assign(new URL(bucketUrl(this.profile, this.bucket) + path), { search: search.join("&") })
  }

  /** Gives the headers that sign the call at a URL. Those that a proxy may alter are not signed. */
  private signer({ method, body }: Call) {
    return Effect.gen(this, function* () {
      const { identity, region } = this.profile
      if (!identity) return undefined
      const keys = yield* this.keysOf(identity, this.options)
      const { default: aws4 } = yield* this.web.attempt(() => import("aws4"))
      return ({ host, pathname, search }: URL) => {
        const headers = body ? { "X-Amz-Content-Sha256": body.hash } : {}
        const request = { service: "s3", region, method, host, path: pathname + search, headers }
        return aws4.sign(request, keys).headers as Record<string, string>
      }
    })
  }
}
