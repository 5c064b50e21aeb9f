// The commands of remote repositories.
import * as Effect from "effect/Effect"
import { groupBy } from "../../domain/collections/groupBy.ts"
import { qualifiedName } from "../../domain/requirement/requirement.ts"
import { describeSize } from "../../domain/text/amounts.ts"
import { counted } from "../../domain/text/words.ts"
import { versionOf } from "../../domain/version/version.ts"
import { printLines } from "../../services/Output.ts"
import { writeNewKey } from "../../workflows/publishing/remote/keys.ts"
import { DEFAULT_DAYS, type Pruning, prune } from "../../workflows/publishing/remote/prune.ts"
import { type Publication, publish } from "../../workflows/publishing/remote/publish.ts"
import { loadSite } from "../../workflows/site/settings/loadSite.ts"
import * as argument from "../syntax/argument.ts"
import { type Commands, command } from "../syntax/command.ts"
import * as option from "../syntax/option.ts"
import { UsageError } from "../syntax/usage.ts"
import { fetchCommand } from "./remoteFetch.ts"
import { pathsOf } from "./resolveOptions.ts"

const MOST_NAMED = 10

const describePublication = ({ location, changes, found, lacking, sent, hasNewKey }: Publication): Array<string> => {
  const outcomes = [...groupBy(changes, ({ outcome }) => outcome)].map(([outcome, some]) => {
    const names = some.slice(0, MOST_NAMED).map(({ name, line }) => qualifiedName(name, versionOf(line.version)))
    return `${outcome}: ${names.join(" ")}${some.length > MOST_NAMED ? ` and ${some.length - MOST_NAMED} more` : ""}`
  })
  const archives = sent.count > 0 ? `${counted(sent.count, "archive")} of ${describeSize(sent.bytes)}` : "no archive"
  return [
    ...outcomes,
    changes.length > 0 || sent.count > 0
      ? `Published ${counted(changes.length, "change")} to ${location}, and sent ${archives}.`
      : `${location} is up to date with ${counted(found, "version")}.`,
    hasNewKey && "Its root is now signed with this key, which readers must trust.",
    lacking > 0 && `The source lacks ${counted(lacking, "published version")}, which --delete would remove.`
  ].filter((line) => line !== false)
}

const describePruning = ({ location, removed, young }: Pruning, dryRun: boolean): Array<string> => {
  const size = describeSize(removed.reduce((sum, file) => sum + file.size, 0))
  return [
    ...(dryRun ? removed.map(({ key }) => key) : []),
    removed.length > 0
      ? `${dryRun ? "Would remove" : "Removed"} ${counted(removed.length, "file")} of ${size} from ${location}.`
      : `There is nothing to remove from ${location}.`,
    ...(young > 0 ? [`Left ${counted(young, "file")} of the last day, which a running publish may need.`] : [])
  ]
}

const keygenCommand = () =>
  command("remote keygen", {
    summary: "Create a key for signing a remote repository, and print its public key",
    examples: [["reeve remote keygen studio.key", "Write the private key to studio.key"]],
    usage: "FILE",
    args: { file: argument.required },
    run: ({ args: { file } }) => Effect.flatMap(writeNewKey(file), (publicKey) => printLines([publicKey]))
  })

const publishCommand = () =>
  command("remote publish", {
    summary: "Publish packages to a directory or an S3 bucket, as a remote repository",
    examples: [
      [
        "reeve remote publish /srv/remote --key studio.key --paths /studio/packages",
        "Publish and sign a whole repository"
      ]
    ],
    usage: "DEST [PATTERN...]",
    args: { destination: argument.required, patterns: argument.any },
    options: {
      keyFile: option.text("--key FILE", "The private key to sign with, or - for stdin. Required"),
      paths: option.text("--paths PATHS", "Publish these repositories, separated by colons"),
      deletes: option.flag(
        "--delete",
        "Remove published versions that match but are no longer in the source repositories"
      )
    },
    run: ({ options: { keyFile, paths, deletes }, args }) =>
      Effect.gen(function* () {
        if (keyFile === undefined)
          return yield* new UsageError({ problem: "give --key, with a file that reeve remote keygen wrote" })
        const publication = yield* publish(yield* loadSite, { ...args, keyFile, paths: pathsOf(paths), deletes })
        yield* printLines(describePublication(publication))
      })
  })

const pruneCommand = () =>
  command("remote prune", {
    summary: "Remove the files of a remote repository that no recent publish refers to",
    examples: [
      ["reeve remote prune /srv/remote --days 30 --dry-run", "List what no publish of the last 30 days needs"]
    ],
    usage: "DEST",
    args: { destination: argument.required },
    options: {
      days: option.number(
        "--days N",
        `Preserve the files of every publish in the last N days; by default ${DEFAULT_DAYS}`
      ),
      keyFile: option.text("--key FILE", "Refuse a repository that neither this key nor a trusted one signed"),
      dryRun: option.flag("--dry-run", "Show what would be removed, and change nothing")
    },
    run: ({ options: { days, keyFile, dryRun }, args: { destination } }) =>
      Effect.gen(function* () {
        const pruning = yield* prune(yield* loadSite, { destination, keyFile, days, dryRun })
        yield* printLines(describePruning(pruning, dryRun))
      })
  })

export const REMOTE_COMMANDS: Commands = {
  "remote fetch": fetchCommand,
  "remote keygen": keygenCommand,
  "remote publish": publishCommand,
  "remote prune": pruneCommand
}
