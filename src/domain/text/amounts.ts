// Sizes and times for people, in rez's units.
const inUnits = (amount: number, units: ReadonlyArray<readonly [size: number, name: string]>): string => {
  const [size, name] = units.find(([each]) => amount >= each) ?? (units.at(-1) as readonly [number, string])
  const count = amount / size
  const rounded = count < 10 ? Math.round(count * 10) / 10 : Math.round(count)
  return `${rounded} ${rounded === 1 ? name.replace(/s$/, "") : name}`
}

export const describeSize = (bytes: number): string =>
  inUnits(bytes, [
    [2 ** 40, "Tb"],
    [2 ** 30, "Gb"],
    [2 ** 20, "Mb"],
    [2 ** 10, "Kb"],
    [1, "bytes"]
  ])

export const describeDuration = (seconds: number): string =>
  inUnits(seconds, [
    [31_536_000, "years"],
    [2_592_000, "months"],
    [604_800, "weeks"],
    [86_400, "days"],
    [3600, "hours"],
    [60, "minutes"],
    [1, "seconds"]
  ])

/** In milliseconds. */
export const DAY = 24 * 60 * 60 * 1000
