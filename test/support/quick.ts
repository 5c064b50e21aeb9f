// `npm run test:quick` leaves out what needs a real program, and takes a sample of the sweeps and properties.
export const IS_QUICK = process.env.MODE === "quick"

/** How far a sweep moves on from one failing call to the next. */
export const SWEEP_STRIDE = IS_QUICK ? 37 : 1
