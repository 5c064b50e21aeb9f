// What `exec` is asked to put on the search paths.
import { quoteLiteral } from "../shell/quote.ts"
import { withoutSecrets } from "../text/credentials.ts"
import { wordsIn } from "../text/words.ts"

export interface ExecSelection {
  /** Each is URLs or manifests with commas between, or one URL with its flags. */
  readonly requirements: ReadonlyArray<string>
  readonly environments: ReadonlyArray<string>
  readonly repos: ReadonlyArray<string>
  readonly dev: boolean
}

export const wordsOf = (text: string): Array<string> =>
  /\s-/.test(text) ? wordsIn(text) : text.split(",").filter(Boolean)

export const selectingFlags = ({ requirements, environments, repos }: ExecSelection): string => {
  const flags = Object.entries({ "--requirements": requirements, "--environment": environments, "--repo": repos })
  return withoutSecrets(
    ["--dev", ...flags.flatMap(([flag, values]) => values.flatMap((value) => [flag, quoteLiteral(value)]))].join(" ")
  )
}
