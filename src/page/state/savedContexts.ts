import { createContext } from "preact"

/** The files that were named on the command line. */
export const SavedContexts = createContext<ReadonlyArray<string>>([])
