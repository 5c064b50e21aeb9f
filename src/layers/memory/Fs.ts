import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { parentFolder } from "../../domain/text/path.ts"
import { type Found, Fs, FsError, type Stat } from "../../services/Fs.ts"
import type { Described, MemoryDisk, Node } from "./MemoryDisk.ts"

const statOf = (node: Node | undefined): Stat | undefined => {
  if (!node || node.kind === "link") return undefined
  const isFile = node.kind === "file"
  return {
    kind: node.kind,
    size: isFile ? node.bytes.length : 0,
    modified: node.modified,
    executable: !isFile || node.executable
  }
}

export const FsMemory = (disk: MemoryDisk): Layer.Layer<Fs> => {
  const nodeAt = (path: string) => disk.node(disk.real(path))
  const readMany = <A>(
    action: FsError["action"],
    paths: ReadonlyArray<string>,
    read: (path: string) => A | undefined
  ) =>
    Effect.sync(() =>
      paths.map((path): Found<A> => {
        disk.accessed.push(path)
        const code = disk.faults.get(path)
        return code ? new FsError({ action, path, code }) : read(path)
      })
    )
  /** `change` gives an errno name if it cannot be done. */
  const changing = (action: FsError["action"], path: string, change: (now: number) => string | undefined) =>
    Effect.flatMap(Clock.currentTimeMillis, (now) => {
      const code = disk.faults.get(path) ?? change(now)
      return code ? Effect.fail(new FsError({ action, path, code })) : Effect.void
    })
  const create = (path: string, described: Described, now: number): string | undefined => {
    const parent = nodeAt(parentFolder(path))
    if (parent?.kind !== "folder") return parent ? "ENOTDIR" : "ENOENT"
    if (disk.node(path)?.kind === "folder") return "EISDIR"
    disk.put(path, described, now)
    return undefined
  }
  const makeFolder = (path: string, now: number): string | undefined => {
    const existing = nodeAt(path)
    if (existing) return existing.kind === "folder" ? undefined : "EEXIST"
    const above = nodeAt(parentFolder(path)) ? undefined : makeFolder(parentFolder(path), now)
    return above ?? create(disk.real(path), { folder: true }, now)
  }
  let privateFolders = 0

  return Layer.succeed(Fs, {
    readTexts: (paths) => readMany("read", paths, (path) => disk.text(path)),
    readBytes: (path) =>
      Effect.flatMap(readMany("read", [path], nodeAt), ([node]) => {
        if (node instanceof FsError) return Effect.fail(node)
        return node?.kind === "file"
          ? Effect.succeed(node.bytes)
          : new FsError({ action: "read", path, code: node ? "EISDIR" : "ENOENT" })
      }),
    listFolders: (paths, options) =>
      readMany("list", paths, (path) => {
        const node = nodeAt(path)
        if (node?.kind !== "folder") return undefined
        return options?.diskOrder ? [...node.names] : [...node.names].sort()
      }),
    statAll: (paths) => Effect.sync(() => paths.map((path) => statOf(nodeAt(path)))),
    realPath: (path) => Effect.sync(() => (nodeAt(path) ? disk.real(path) : path)),
    readLink: (path) =>
      Effect.sync(() => {
        const node = disk.node(disk.inRealFolder(path))
        return node?.kind === "link" ? node.target : undefined
      }),
    writeText: (path, text, options) =>
      changing("write", path, (now) => create(disk.real(path), options?.executable ? { program: text } : text, now)),
    rename: (from, to) =>
      changing("write", to, (now) => {
        const source = disk.inRealFolder(from)
        const node = disk.node(source)
        if (!node) return "ENOENT"
        const code = create(disk.inRealFolder(to), "", now)
        if (!code) disk.move(source, disk.inRealFolder(to))
        return code
      }),
    makeFolder: (path) => changing("create", path, (now) => makeFolder(path, now)),
    makePrivateFolder: (prefix) =>
      Effect.suspend(() => {
        const path = `${prefix}${++privateFolders}`
        return Effect.as(
          changing("create", prefix, (now) => create(disk.real(path), { folder: true }, now)),
          path
        )
      }),
    remove: (path) => changing("remove", path, () => void disk.delete(disk.inRealFolder(path)))
  })
}
