import * as Layer from "effect/Layer"
import { AmqpLive } from "../../layers/live/Amqp.ts"
import { ArchiveLive } from "../../layers/live/Archive.ts"
import { GitLive } from "../../layers/live/Git.ts"
import { HttpLive } from "../../layers/live/Http.ts"
import { MailLive } from "../../layers/live/Mail.ts"
import { COMMANDS, canonical } from "../commandTable.ts"
import { type Main, mainFor } from "../main.ts"

export const main: Main = (args, ...rest) =>
  mainFor(COMMANDS, Layer.mergeAll(MailLive, AmqpLive, ArchiveLive, GitLive, HttpLive))(canonical(args), ...rest)
