import { absolutePath, baseName, joinPath, parentFolder } from "../../domain/text/path.ts"

export type Node = { readonly modified: number; readonly mode: number } & (
  | { readonly kind: "file"; readonly bytes: Uint8Array }
  | { readonly kind: "folder"; readonly names: Set<string> }
  | { readonly kind: "link"; readonly target: string }
)

/** A file's contents, a link, or an empty folder. */
export type Described =
  | string
  | Uint8Array
  | { readonly link: string }
  | { readonly program: string | Uint8Array }
  | { readonly folder: true }

const MOST_LINKS = 40

/** A file system in memory, which a test fills beforehand and inspects afterwards. */
export class MemoryDisk {
  /** The paths that have been read or listed, in order. */
  readonly accessed: Array<string> = []
  /** Calls on these paths fail with the errno name given. */
  readonly faults = new Map<string, string>()
  private readonly nodes = new Map<string, Node>([["/", nodeOf({ folder: true }, 0)]])
  /** What the file system has room for, in bytes. */
  space = { total: 2 ** 40, free: 2 ** 39 }
  private readonly changes = new WeakMap<Node, number>()
  private changeCount = 0

  constructor(tree: Readonly<Record<string, Described>> = {}) {
    for (const [path, described] of Object.entries(tree)) this.put(path, described)
  }

  /** Makes the folders above `path` too. */
  put(path: string, described: Described, modified = 0): void {
    this.putNode(path, nodeOf(described, modified))
  }

  putNode(path: string, node: Node): void {
    if (!this.nodes.has(parentFolder(path))) this.put(parentFolder(path), { folder: true }, node.modified)
    const parent = this.nodes.get(parentFolder(path))
    if (parent?.kind === "folder" && !parent.names.has(baseName(path))) {
      parent.names.add(baseName(path))
      this.changes.set(parent, ++this.changeCount)
    }
    this.nodes.set(path, node)
    this.changes.set(node, ++this.changeCount)
  }

  /** Stands for a change time: it rises with every change, even while a test's clock stands still. */
  changeOf(node: Node): number {
    return this.changes.get(node) ?? 0
  }

  /** What is below the real folder `top`, by relative path, each folder before its sorted contents. */
  below(top: string, skip: ReadonlyArray<string> = []): Array<[string, Node]> {
    const folder = this.nodes.get(top)
    const names = folder?.kind === "folder" ? [...folder.names].filter((name) => !skip.includes(name)).sort() : []
    return names.flatMap(
      (name): Array<[string, Node]> => [
        [name, this.nodes.get(joinPath(top, name)) as Node],
        ...this.below(joinPath(top, name), skip).map(([path, node]): [string, Node] => [`${name}/${path}`, node])
      ]
    )
  }

  /** Puts copies of nodes, as `below` gives them, into the real folder `top`. */
  putAll(top: string, nodes: ReadonlyArray<readonly [string, Node]>): void {
    if (!this.nodes.has(top)) this.put(top, { folder: true })
    for (const [path, node] of nodes) {
      if (node.kind !== "folder") this.putNode(joinPath(top, path), { ...node })
      else if (!this.nodes.has(joinPath(top, path))) this.putNode(joinPath(top, path), { ...node, names: new Set() })
    }
  }

  delete(path: string): void {
    for (const other of [...this.nodes.keys()]) if (other.startsWith(`${path}/`)) this.nodes.delete(other)
    const parent = this.nodes.get(parentFolder(path))
    if (parent?.kind === "folder" && parent.names.delete(baseName(path))) this.changes.set(parent, ++this.changeCount)
    this.nodes.delete(path)
  }

  /** `to` must have been made. */
  move(from: string, to: string): void {
    for (const [path, node] of [...this.nodes]) {
      if (path === from || path.startsWith(`${from}/`)) this.nodes.set(to + path.slice(from.length), node)
    }
    this.delete(from)
  }

  text(path: string): string | undefined {
    const node = this.node(this.real(path))
    return node?.kind === "file" ? new TextDecoder("utf-8", { ignoreBOM: true }).decode(node.bytes) : undefined
  }

  /** Without following a link at `path` itself, whose folders must be real. */
  node(path: string): Node | undefined {
    return this.nodes.get(path)
  }

  real(path: string, linksLeft = MOST_LINKS): string {
    // Nodes are stored by their real paths.
    const known = this.nodes.get(path)
    if (known && known.kind !== "link") return path
    const own = this.inRealFolder(path, linksLeft)
    const node = this.nodes.get(own)
    return node?.kind === "link" && linksLeft > 0
      ? this.real(absolutePath(parentFolder(own), node.target), linksLeft - 1)
      : own
  }

  inRealFolder(path: string, linksLeft = MOST_LINKS): string {
    return absolutePath(this.real(parentFolder(path), linksLeft), baseName(path))
  }
}

const nodeOf = (described: Described, modified: number): Node => {
  const file = (content: string | Uint8Array, executable: boolean): Node => {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content
    return { kind: "file", bytes, mode: executable ? 0o755 : 0o644, modified }
  }
  if (typeof described === "string" || described instanceof Uint8Array) return file(described, false)
  if ("program" in described) return file(described.program, true)
  return "link" in described
    ? { kind: "link", target: described.link, mode: 0o777, modified }
    : { kind: "folder", names: new Set(), mode: 0o755, modified }
}
