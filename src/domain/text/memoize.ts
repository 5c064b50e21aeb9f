const MOST_ENTRIES = 200_000

/** Remembers a pure parser's results, since a repository repeats the same few thousand strings. */
export const memoize = <A extends object | string>(parse: (text: string) => A): ((text: string) => A) => {
  const known = new Map<string, A>()
  return (text) => {
    let result = known.get(text)
    if (result === undefined) {
      if (known.size >= MOST_ENTRIES) known.clear()
      result = parse(text)
      known.set(text, result)
    }
    return result
  }
}

/** The same for what is made from a list. The readers give equal lists as one object, since versions repeat them. */
export const memoizeByIdentity = <K extends object, A>(make: (key: K) => A): ((key: K) => A) => {
  const known = new WeakMap<K, A>()
  return (key) => {
    let result = known.get(key)
    if (result === undefined) {
      result = make(key)
      known.set(key, result)
    }
    return result
  }
}
