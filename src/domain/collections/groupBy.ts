/** `Map.groupBy`, which Node 20 lacks. Groups and their members keep the order of `items`. */
export const groupBy = <A, Key>(items: Iterable<A>, keyOf: (item: A) => Key): Map<Key, Array<A>> => {
  const groups = new Map<Key, Array<A>>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return groups
}
