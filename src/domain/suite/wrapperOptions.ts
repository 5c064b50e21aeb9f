// The options of a suite's wrapper, such as `++about`, which start with a character of the suite's choice.
import { columns } from "../text/words.ts"

/** Name, short name, whether it takes the words that follow, and help. */
const OPTIONS = [
  ["help", "h", false, "Show this help"],
  ["about", "a", false, "Say which suite, context and package the tool is from"],
  ["interactive", "i", false, "Start a shell in the tool's context"],
  ["patch", "p", true, "Resolve again, with these requests laid over the context's"],
  ["strict", "", false, "With a patch, hold the other packages at their versions"],
  ["no-local", "", false, "With a patch, leave out the local repository"],
  ["command", "", true, "Run this in the tool's context, in place of the tool"],
  ["stdin", "", false, "Run shell code from standard input there"],
  ["versions", "", false, "List the versions of the tool's package"],
  ["peek", "", false, "Show what would change if the context were resolved today"],
  ["verbose", "", false, "With a patch, show the search's choices"],
  ["quiet", "", false, "Print no welcome message"],
  ["no-rez-args", "", false, "Pass all that follows to the tool"]
] as const
export type WrapperOptions = Map<(typeof OPTIONS)[number][0], Array<string>>

/** Whatever is not one of the wrapper's options is the tool's. */
export const splitWrapperOptions = (
  args: ReadonlyArray<string>,
  char: string
): { readonly given: WrapperOptions; readonly rest: Array<string> } => {
  const given: WrapperOptions = new Map()
  const rest: Array<string> = []
  let taking = rest
  for (const word of args) {
    const spelt = word === `${char}${char}nl` ? `${char}${char}no-local` : word
    const own =
      char &&
      !given.has("no-rez-args") &&
      OPTIONS.find(([long, short]) => spelt === char + char + long || (short && spelt === char + short))
    if (!own) (word.startsWith("-") && taking === given.get("patch") ? rest : taking).push(word)
    else {
      given.set(own[0], [])
      taking = own[2] ? (given.get(own[0]) as Array<string>) : rest
    }
  }
  return { given, rest }
}

export const wrapperHelp = (tool: string, char: string): Array<string> => [
  `usage: ${tool} [OPTION...] [ARGUMENT...]`,
  "",
  ...columns(
    OPTIONS.map(([long, short, takes, help]) => [
      `  ${short && `${char}${short}, `}${char}${char}${long}${takes ? " WORD..." : ""}`,
      help
    ])
  )
]
