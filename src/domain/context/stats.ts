import type { Progress } from "../solver/trace.ts"
import { columns } from "../text/words.ts"
import type { Context } from "./context.ts"

export const describeStats = (progress: Progress, context: Context): string => {
  const milliseconds = (seconds: number) => `${(seconds * 1000).toFixed(1)} ms`
  const rows = [
    ["choices", `${progress.choices}`],
    ["dead ends", `${progress.deadEnds}`],
    [
      "prover",
      progress.usedProver ? `${progress.skippedRuns} runs skipped, ${progress.proverConflicts} conflicts` : "not needed"
    ],
    ["packages read", `${context.loadedPackages}`],
    ["load time", milliseconds(context.loadSeconds)],
    ["solve time", milliseconds(context.solveSeconds - context.loadSeconds)]
  ]
  return `${columns(rows).join("\n")}\n`
}
