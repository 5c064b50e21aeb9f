import * as Layer from "effect/Layer"
import { AmqpLive } from "../../layers/live/Amqp.ts"
import { ArchiveLive } from "../../layers/live/Archive.ts"
import { GitLive } from "../../layers/live/Git.ts"
import { HttpLive } from "../../layers/live/Http.ts"
import { MailLive } from "../../layers/live/Mail.ts"
import { runWriting } from "../../layers/live/runMain.ts"
import { COMMANDS, canonical } from "../commandTable.ts"
import { type Main, mainFor } from "../main.ts"

/** These only read or launch. Any other command is taken to write. */
const READING =
  /^(?:env|resolve|why|context|config|search|depends|plugins|view|help|diff|yaml2py|status|interpret|_?complete|_forward|benchmark|memcache|exec|list|edit|git|brew|doctor)$/

export const main: Main = (given, ...rest) => {
  const args = canonical(given)
  const extra = Layer.mergeAll(MailLive, AmqpLive, ArchiveLive, GitLive, HttpLive)
  return mainFor(COMMANDS, extra, READING.test(args[0] ?? "") ? undefined : runWriting)(args, ...rest)
}
