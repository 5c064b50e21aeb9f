// A text counts one, and one more for every 32 characters. A repository of 18,000 packages needs a third of this.
const MOST_WEIGHT = 60_000

/** Remembers a pure parser's results, since a repository repeats the same few thousand strings. */
export const memoize = <A extends object | string>(parse: (text: string) => A): ((text: string) => A) => {
  const known = new Map<string, A>()
  let weight = 0
  return (text) => {
    let result = known.get(text)
    if (result === undefined) {
      if (weight >= MOST_WEIGHT) {
        known.clear()
        weight = 0
      }
      weight += 1 + (text.length >> 5)
      // V8 would keep the whole of a file for the sake of a piece that was cut from it.
      const copy = text.length < 13 ? text : ` ${text}`.slice(1)
      result = parse(copy)
      known.set(copy, result)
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

/** Makes a value at its first use, which most commands never come to. */
export const once = <A>(make: () => A): (() => A) => {
  let made: A | undefined
  return () => {
    made ??= make()
    return made
  }
}
