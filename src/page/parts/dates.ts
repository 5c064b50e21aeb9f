const DAY = new Intl.DateTimeFormat("sv", { dateStyle: "short" })

/** As `--time` takes it, which is how Swedish writes a date. */
export const dayOf = (seconds: number): string => (Math.abs(seconds) < 1e12 ? DAY.format(seconds * 1000) : `${seconds}`)
