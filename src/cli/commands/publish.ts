import * as Effect from "effect/Effect"
import { brokerFields } from "../../domain/config/groups/launching.ts"
import { InvalidFile } from "../../domain/errors.ts"
import { decodeJson, describeMismatch, Schema } from "../../domain/schema.ts"
import { parentFolder } from "../../domain/text/path.ts"
import { Amqp } from "../../services/Amqp.ts"
import { Fs } from "../../services/Fs.ts"
import { fromWorkingFolder, readText } from "../../services/files/files.ts"
import { type CommandSpec, command } from "../options.ts"

export const publishCommand = (): CommandSpec<Amqp> =>
  command<Record<never, never>, Amqp>({
    summary: "Send the tracking message that a launch has left in a file, and remove the file",
    usage: "FILE",
    words: { least: 1, most: 1 },
    options: {},
    run: ({ words: [path = ""] }) =>
      Effect.gen(function* () {
        const [fs, file] = [yield* Fs, yield* fromWorkingFolder(path)]
        const schema = Schema.Struct({
          format: Schema.Literal(1),
          broker: Schema.Struct({ ...brokerFields(), host: Schema.String }),
          message: Schema.Struct({ routingKey: Schema.String, body: Schema.Unknown })
        })
        const { broker, message } = yield* Effect.mapError(
          decodeJson(schema, yield* readText(file)),
          (mismatch) =>
            new InvalidFile({ file, problem: describeMismatch(mismatch), hint: "only reeve writes such files" })
        )
        yield* Effect.andThen(fs.remove(file), fs.removeIfEmpty(parentFolder(file)))
        yield* (yield* Amqp).publish(broker, message)
      })
  })
