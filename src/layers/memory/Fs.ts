import { md5, sha1 } from "@noble/hashes/legacy.js"
import { sha256 } from "@noble/hashes/sha2.js"
import { bytesToHex } from "@noble/hashes/utils.js"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import { quickHash } from "../../domain/text/hash.ts"
import { joinPath, liesIn, parentFolder } from "../../domain/text/path.ts"
import { type CopyTreeOptions, type Found, Fs, FsError, type Stat } from "../../services/Fs.ts"
import type { Described, MemoryDisk, Node } from "./MemoryDisk.ts"

/** A file that may not be read or written can still be examined. */
const UNSEEN_BY_STAT = new Set(["EACCES", "EPERM", "ENOSPC", "EDQUOT", "EROFS"])

const statOf = (disk: MemoryDisk, path: string): Stat | undefined => {
  const node = disk.node(disk.real(path))
  if (!node || node.kind === "link") return undefined
  const isFile = node.kind === "file"
  return {
    kind: node.kind,
    size: isFile ? node.bytes.length : 0,
    modified: node.modified,
    executable: (node.mode & 0o111) !== 0,
    mode: node.mode,
    changed: disk.changeOf(node),
    inode: 0,
    // Each top-level folder is a device.
    device: quickHash(disk.real(path).split("/")[1] ?? "")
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
  const readBytes = (path: string, most = Infinity) =>
    Effect.flatMap(readMany("read", [path], nodeAt), ([node]) => {
      if (node instanceof FsError) return Effect.fail(node)
      if (node?.kind === "file" && node.bytes.length > most) return new FsError({ action: "read", path, code: "EFBIG" })
      return node?.kind === "file"
        ? Effect.succeed(node.bytes)
        : new FsError({ action: "read", path, code: node ? "EISDIR" : "ENOENT" })
    })
  const notAFolder = (path: string) => {
    const node = nodeAt(path)
    if (!node) return "ENOENT"
    return node.kind === "folder" ? undefined : "ENOTDIR"
  }
  const isEmptyFolder = (node: Node | undefined) => node?.kind === "folder" && node.names.size === 0
  const amending = (path: string, properties: Partial<Pick<Node, "mode" | "modified">>) =>
    changing("write", path, () => {
      const node = nodeAt(path)
      return node ? void disk.putNode(disk.real(path), { ...node, ...properties }) : "ENOENT"
    })
  const nodesBelow = (top: string, { skip, leaveOut = [] }: CopyTreeOptions = {}) =>
    disk.below(disk.real(top), skip).filter(([path]) => !leaveOut.some((other) => liesIn(path, other)))
  const realPath = (path: string) => (nodeAt(path) ? disk.real(path) : path)
  const linkAt = (path: string) => {
    const node = disk.node(disk.inRealFolder(path))
    return node?.kind === "link" ? node.target : undefined
  }
  const checked = <A>(path: string, read: (path: string) => A) =>
    Effect.suspend(() => {
      const code = disk.faults.get(path)
      return code && !UNSEEN_BY_STAT.has(code)
        ? new FsError({ action: "read", path, code })
        : Effect.succeed(read(path))
    })
  /** A file that exists keeps its mode. */
  const write = (path: string, described: Described, now: number): string | undefined => {
    const before = nodeAt(path)
    const code = create(disk.real(path), described, now)
    if (!code && before) disk.putNode(disk.real(path), { ...(nodeAt(path) as Node), mode: before.mode })
    return code
  }
  let privateFolders = 0

  return Layer.succeed(Fs, {
    readTexts: (paths, most = Infinity) =>
      readMany("read", paths, (path) =>
        (statOf(disk, path)?.size ?? 0) > most ? new FsError({ action: "read", path, code: "EFBIG" }) : disk.text(path)
      ),
    readBytes,
    readHeads: (paths, length) =>
      Effect.forEach(paths, (path) =>
        Effect.match(readBytes(path), { onFailure: () => undefined, onSuccess: (bytes) => bytes.subarray(0, length) })
      ),
    digests: (paths, algorithm) =>
      Effect.forEach(paths, (path) =>
        Effect.map(readBytes(path), (bytes) => bytesToHex({ md5, sha1, sha256 }[algorithm](bytes)))
      ),
    listEntries: (paths) =>
      readMany("list", paths, (path) => {
        const node = nodeAt(path)
        if (node?.kind !== "folder") return undefined
        return [...node.names]
          .sort()
          .map((name) => ({ name, kind: (disk.node(joinPath(disk.real(path), name)) as Node).kind }))
      }),
    walk: (top, skip, leaveOut) =>
      Effect.map(
        changing("list", top, () => notAFolder(top)),
        () =>
          nodesBelow(top, { skip, leaveOut }).map(([path, node]) => ({
            path,
            kind: node.kind,
            size: node.kind === "file" ? node.bytes.length : 0,
            mode: node.mode,
            modified: node.modified,
            changed: disk.changeOf(node),
            target: node.kind === "link" ? node.target : undefined
          }))
      ),
    listFolders: (paths, options) =>
      readMany("list", paths, (path) => {
        const node = nodeAt(path)
        if (node?.kind !== "folder") return undefined
        return options?.diskOrder ? [...node.names] : [...node.names].sort()
      }),
    statAll: (paths) => Effect.sync(() => paths.map((path) => statOf(disk, path))),
    realPath: (path) => Effect.sync(() => realPath(path)),
    readLink: (path) => Effect.sync(() => linkAt(path)),
    checkedStats: (paths) => Effect.forEach(paths, (path) => Effect.merge(checked(path, (each) => statOf(disk, each)))),
    checkedRealPath: (path) => checked(path, realPath),
    checkedLink: (path) => checked(path, linkAt),
    copyFile: (from, to) =>
      changing("copy", from, (now) => {
        const node = nodeAt(from)
        if (node?.kind !== "file") return node ? "EISDIR" : "ENOENT"
        return create(disk.inRealFolder(to), "", now) ?? void disk.putNode(disk.inRealFolder(to), { ...node })
      }),
    appendText: (path, text) => changing("write", path, (now) => write(path, (disk.text(path) ?? "") + text, now)),
    setMode: (path, mode) => amending(path, { mode }),
    touch: (path, modified) => amending(path, { modified }),
    space: () => Effect.sync(() => disk.space),
    makeLinks: (links) =>
      Effect.forEach(
        links,
        ([path, link]) =>
          changing("create", path, (now) =>
            disk.node(disk.inRealFolder(path)) ? "EEXIST" : create(disk.inRealFolder(path), { link }, now)
          ),
        { discard: true }
      ),
    copyTree: (from, to, options) =>
      changing("copy", from, (now) => {
        const code = notAFolder(from) ?? makeFolder(to, now)
        return code ?? void disk.putAll(disk.real(to), nodesBelow(from, options))
      }),
    writeText: (path, text, options) =>
      changing("write", path, (now) => write(path, options?.executable ? { program: text } : text, now)),
    rename: (from, to) =>
      changing("write", to, (now) => {
        const source = disk.inRealFolder(from)
        const node = disk.node(source)
        if (!node) return "ENOENT"
        const there = disk.node(disk.inRealFolder(to))
        if (node.kind === "folder" && there && !isEmptyFolder(there))
          return there.kind === "folder" ? "ENOTEMPTY" : "ENOTDIR"
        if (node.kind === "folder") disk.delete(disk.inRealFolder(to))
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
    remove: (path) => changing("remove", path, () => void disk.delete(disk.inRealFolder(path))),
    removeIfEmpty: (path) =>
      Effect.isSuccess(
        changing("remove", path, () =>
          isEmptyFolder(disk.node(disk.inRealFolder(path))) ? void disk.delete(disk.inRealFolder(path)) : "ENOTEMPTY"
        )
      )
  })
}
