import type { Amqp } from "../../services/Amqp.ts"
import { publishFile } from "../../workflows/resolving/resolve/tracking.ts"
import { type CommandSpec, command } from "../syntax/command.ts"

export const publishCommand = (): CommandSpec<Amqp> =>
  command<Record<never, never>, Amqp>({
    summary: "Send the tracking message that a launch has left in a file, and remove the file",
    usage: "FILE",
    words: { least: 1, most: 1 },
    options: {},
    run: ({ words: [path = ""] }) => publishFile(path)
  })
