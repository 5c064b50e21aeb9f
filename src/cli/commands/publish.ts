import type { Amqp } from "../../services/Amqp.ts"
import { publishFile } from "../../workflows/resolving/resolve/tracking.ts"
import * as argument from "../syntax/argument.ts"
import { command, type ReeveCommand } from "../syntax/command.ts"

export const publishCommand = (): ReeveCommand<Amqp> =>
  command("_publish", {
    summary: "Send the tracking message that a launch has left in a file, and remove the file",
    examples: [["reeve _publish message.json", "Send one message"]],
    usage: "FILE",
    args: { path: argument.required },
    run: ({ args: { path } }) => publishFile(path)
  })
