import { hashOf } from "../../domain/text/hash.ts"
import { joinPath } from "../../domain/text/path.ts"
import type { Commit } from "../../services/Git.ts"
import { type Described, MemoryDisk, type Node } from "./MemoryDisk.ts"

export interface Repository {
  /** The name of a ref, or a commit. */
  head: string
  refs: Record<string, string>
  readonly remotes: Record<string, string>
}

type Files = ReadonlyMap<string, Node>

const filesBelow = (disk: MemoryDisk, folder: string): Files =>
  new Map(disk.below(folder, [".git"]).filter(([, node]) => node.kind !== "folder"))

/** Git repositories in memory: those at URLs, which a test commits to, and those in folders of a `MemoryDisk`. */
export class MemoryGit {
  private readonly commits = new Map<string, Commit & { readonly parent: string | undefined; readonly files: Files }>()
  /** By URL, or by the key in a folder's `.git` file, which stays with a folder that is renamed. */
  private readonly repositories = new Map<string, Repository>()

  constructor(private readonly disk: MemoryDisk) {}

  /** Makes `tree` the whole content of a new commit at `url`, and gives its id. */
  commit(
    url: string,
    tree: Readonly<Record<string, Described>>,
    { subject = "change", branch = "master" } = {}
  ): string {
    const repository = this.repositories.get(url) ?? this.add(url, branch)
    const described = new MemoryDisk(Object.fromEntries(Object.entries(tree).map(([path, each]) => [`/${path}`, each])))
    return this.record({ ...repository, head: `refs/heads/${branch}` }, subject, filesBelow(described, "/"))
  }

  record({ refs, head }: Repository, message: string, files: Files): string {
    const id = hashOf(`commit ${this.commits.size}`).slice(0, 40)
    this.commits.set(id, { id, subject: message.split("\n")[0] ?? "", parent: refs[head], files })
    refs[head] = id
    return id
  }

  create(folder: string, branch = "master"): Repository {
    const key = `repository ${this.repositories.size}`
    this.disk.put(joinPath(folder, ".git"), key)
    return this.add(key, branch)
  }

  find(place: string): Repository | undefined {
    const key = place.startsWith("/") ? this.disk.text(joinPath(place, ".git")) : undefined
    return this.repositories.get(key ?? place)
  }

  open(place: string): Repository {
    const repository = this.find(place)
    if (!repository) throw new Error("it is not a git repository")
    return repository
  }

  resolve({ head, refs }: Repository, revision: string): string | undefined {
    if (revision === "HEAD") return refs[head] ?? this.commits.get(head)?.id
    const named =
      refs[revision] ?? ["tags", "heads", "remotes"].map((kind) => refs[`refs/${kind}/${revision}`]).find(Boolean)
    const reachable = Object.values(refs).flatMap((id) => this.history(id))
    return named ?? reachable.find(({ id }) => revision.length >= 4 && id.startsWith(revision))?.id
  }

  history(from: string): Array<Commit> {
    const found: Array<Commit> = []
    for (let commit = this.commits.get(from); commit; commit = this.commits.get(commit.parent ?? "")) {
      found.push({ id: commit.id, subject: commit.subject })
    }
    return found
  }

  filesOf(commit: string | undefined): Files {
    return this.commits.get(commit ?? "")?.files ?? new Map()
  }

  filesIn(folder: string): Files {
    return filesBelow(this.disk, folder)
  }

  isSame(a: Node | undefined, b: Node | undefined): boolean {
    const content = (node: Node | undefined) =>
      node?.kind === "file" ? node.bytes.join() : node?.kind === "link" && node.target
    return content(a) === content(b)
  }

  private add(key: string, branch: string): Repository {
    const repository = { head: `refs/heads/${branch}`, refs: {}, remotes: {} }
    this.repositories.set(key, repository)
    return repository
  }
}
