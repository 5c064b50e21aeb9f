import type { RemoteAddress } from "./address.ts"
import type { Published } from "./shard.ts"

/** What a package of a remote repository needs to have its files fetched. */
export interface RemoteOrigin extends Published {
  readonly address: RemoteAddress
  /** `PAYLOADS/NAME/ID`, which holds the package's base and is free for records of what has been fetched. */
  readonly folder: string
}
