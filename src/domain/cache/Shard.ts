const MOST_LINES = 16_000
/** A shard of fewer lines costs little to fetch or to write. */
const FEW_LINES = 32

/**
 * One cache entry's lines. Each has a path, a stamp and what was read there, and holds while the path has that stamp.
 * So requests may share a shard, and add to it in any order.
 */
export class Shard<A> {
  /** By path: a stamp, a tab, and what was read. */
  private readonly lines = new Map<string, string>()
  /** Those not yet among `lines`, which a single command never looks up. */
  private readonly added: Array<readonly [path: string, line: string]> = []
  private readonly values: Map<string, { readonly stamp: number; readonly value: A }> | undefined
  /** How many lines have come from the repository since it was last written. */
  unwritten = 0
  extraBytes = 0

  /** One that `lasts` beyond a request parses each line once. */
  constructor(
    private readonly parse: (path: string, text: string) => A,
    private readonly lasts: boolean
  ) {
    this.values = lasts ? new Map() : undefined
  }

  get size(): number {
    return this.lines.size + this.added.length
  }

  get(path: string, stamp: number): A | undefined {
    const known = this.values?.get(path)
    if (known?.stamp === stamp) return known.value
    const line = this.lines.size > 0 ? this.lines.get(path) : undefined
    if (!line?.startsWith(`${stamp}\t`)) return undefined
    const value = this.parse(path, line.slice(line.indexOf("\t") + 1))
    this.values?.set(path, { stamp, value })
    return value
  }

  /** `whole` is what `text` was made from. It will be given in place of that, and takes `bytes` more. */
  put(path: string, stamp: number, text: string, whole: A, bytes: number): void {
    if (/[\t\n]/.test(path) || text.includes("\n")) return
    this.unwritten++
    if (!this.values) this.added.push([path, `${stamp}\t${text}`])
    else {
      this.lines.delete(path)
      this.lines.set(path, `${stamp}\t${text}`)
      this.values.set(path, { stamp, value: whole })
      this.extraBytes += bytes
    }
  }

  /**
   * Whether it is worth fetching or writing whole, for the sake of its unwritten lines and `lacking` more. One that
   * lasts waits until they are half of it, so that the cost of a line does not grow with their number.
   */
  isDue(lacking = 0): boolean {
    const news = this.unwritten + lacking
    return news > 0 && (!this.lasts || this.size < FEW_LINES || 2 * news >= this.size + lacking)
  }

  read(body: string): void {
    for (const line of body.split("\n")) {
      const tab = line.indexOf("\t")
      this.lines.set(line.slice(0, tab), line.slice(tab + 1))
    }
  }

  /** The oldest lines are the ones that fall off. */
  write(): string {
    if (this.lines.size > 0) for (const [path] of this.added) this.lines.delete(path)
    const all = [...this.lines, ...this.added]
    for (const [path] of all.splice(0, all.length - MOST_LINES)) {
      this.lines.delete(path)
      this.values?.delete(path)
    }
    this.unwritten = 0
    return all.map((pair) => `${pair[0]}\t${pair[1]}`).join("\n")
  }
}
