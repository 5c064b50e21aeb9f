/** A table with a limit on the total weight of its values. Those used longest ago make room. */
export class Recent<A> {
  private readonly entries = new Map<string, { readonly value: A; readonly weight: number }>()
  private total = 0

  constructor(private readonly mostWeight: number) {}

  get weight(): number {
    return this.total
  }

  get(key: string): A | undefined {
    const entry = this.entries.get(key)
    if (!entry) return undefined
    this.entries.delete(key)
    this.entries.set(key, entry)
    return entry.value
  }

  set(key: string, value: A, weight = 1): void {
    this.delete(key)
    if (weight > this.mostWeight) return
    this.entries.set(key, { value, weight })
    this.total += weight
    // Room is made for many at once, since finding the oldest means passing over the places of those deleted.
    if (this.total > this.mostWeight) this.shrinkTo(Math.max(this.mostWeight * 0.9, weight))
  }

  shrinkTo(weight: number): void {
    if (this.total <= weight) return
    for (const oldest of this.entries.keys()) {
      this.delete(oldest)
      if (this.total <= weight) return
    }
  }

  delete(key: string): void {
    this.total -= this.entries.get(key)?.weight ?? 0
    this.entries.delete(key)
  }
}
