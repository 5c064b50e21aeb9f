import { hexToBytes as bytesOf, bytesToHex as hexOf } from "@noble/hashes/utils.js"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Layer from "effect/Layer"
import { decodeJson, Schema } from "../../domain/schema/schema.ts"
import { entryGuard } from "../../domain/source/archive.ts"
import { joinPath, parentFolder } from "../../domain/text/path.ts"
import { Archive, ArchiveError } from "../../services/Archive.ts"
import { Fs } from "../../services/Fs.ts"

const Members = Schema.Array(
  Schema.Struct({
    name: Schema.String,
    kind: Schema.Literal("file", "folder", "link"),
    /** A link's target, or a file's bytes in hex. */
    content: Schema.String,
    executable: Schema.Boolean
  })
)

/** The text of a file that the memory layer unpacks as this tree. */
export const archiveOf = (
  tree: Readonly<Record<string, string | { readonly link: string } | { readonly program: string }>>
): string =>
  JSON.stringify(
    Object.entries(tree).map(([name, described]): (typeof Members.Type)[number] => {
      const executable = typeof described !== "string"
      if (executable && "link" in described) return { name, kind: "link", content: described.link, executable }
      const content = hexOf(new TextEncoder().encode(executable ? described.program : described))
      return { name, kind: "file", content, executable }
    })
  )

/** An archive is a list of its members in JSON. */
export const ArchiveMemory: Layer.Layer<Archive, never, Fs> = Layer.effect(
  Archive,
  Effect.map(Fs, (fs) => ({
    unpack: (file, into) =>
      Effect.gen(function* () {
        const refuse = (problem: string) => new ArchiveError({ file, problem })
        const text = new TextDecoder().decode(yield* fs.readBytes(file))
        const guard = entryGuard()
        for (const member of yield* Either.mapLeft(decodeJson(Members, text), () => refuse("it is not an archive"))) {
          const path = joinPath(into, (yield* Either.mapLeft(guard(member), refuse)).path)
          yield* fs.makeFolder(member.kind === "folder" ? path : parentFolder(path))
          if (member.kind === "link") yield* fs.makeLinks([[path, member.content]])
          if (member.kind === "file") yield* fs.writeText(path, bytesOf(member.content), member)
        }
      }),
    pack: (folder, file) =>
      Effect.gen(function* () {
        const members = yield* Effect.forEach(yield* fs.walk(folder), ({ path, kind, mode, target = "" }) =>
          Effect.map(
            kind === "file" ? Effect.map(fs.readBytes(joinPath(folder, path)), hexOf) : Effect.succeed(target),
            (content) => ({ name: path, kind, content, executable: (mode & 0o111) !== 0 })
          )
        )
        yield* fs.writeText(file, JSON.stringify(members))
      })
  }))
)
