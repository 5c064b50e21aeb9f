import { expect, it } from "vitest"
import { follow } from "../support/follow.ts"
import { PAGES } from "../support/manual.ts"
import { describeWith } from "../support/programs.ts"
import { shows, tidied, transcriptOf } from "../support/transcript.ts"

const SECONDS = 170

/** A command may fail only where the page shows that it does. */
const problemOf = (step, next, { status, output }) => {
  if (Number.isNaN(status)) return `did not finish:\n${output}`
  if (!step.isHidden && !shows(step.output, output)) return `printed:\n${tidied(output)}`
  const showsFailure = /^error: /m.test(step.output ?? "") || next?.command === "echo $?"
  return status !== 0 && !showsFailure && `ended with status ${status}:\n${output}`
}

describeWith(["git", "python3", "memcached", "cmake", "make", "jq"], "the examples of", () => {
  for (const [path, page] of PAGES) {
    const transcript = transcriptOf(page)
    const { steps } = transcript
    if (steps.length === 0) continue
    it(path, { timeout: (SECONDS + 10) * 1000 }, async () => {
      const problems = (await follow(transcript, SECONDS)).flatMap((result, i) => {
        const problem = problemOf(steps[i], steps[i + 1], result)
        return problem ? `${path}:${steps[i].line}: $ ${steps[i].command}\n${problem}` : []
      })
      expect(problems.length, `\n${problems.join("\n")}\n`).toBe(0)
    })
  }
})

it.each([...PAGES.keys()].filter((path) => path.startsWith("docs/guides/")))(
  "%s hides no step and skips none",
  (path) => {
    const { steps, unrun } = transcriptOf(PAGES.get(path))
    expect([steps.length > 0, steps.filter(({ isHidden }) => isHidden), unrun]).toEqual([true, [], []])
  }
)

it.each([
  ["a\nb", "a  \nb\n\n", true],
  ["a", "a\nb", false],
  ["", "a", false],
  ["took ... s\n...\nend", "took 1.5 s\none\ntwo\nend", true],
  ["took ...", "took\n1.5 s", false],
  ["a.c", "abc", false]
])("takes %j as a picture of %j: %s", (shown, actual, expected) => {
  expect(shows(shown, actual)).toBe(expected)
})
