// Text about packages. A browser would break `maya-2024` at its dash, and lose the indent of a line that it wraps.

const LONGEST_UNBROKEN = 32

export const Words = ({ text }: { text: string }) => (
  <>
    {text.split(/(\S*-\S*)/).map((part, i) =>
      i % 2 === 1 && part.length <= LONGEST_UNBROKEN ? (
        <span key={i} class="word">
          {part}
        </span>
      ) : (
        part
      )
    )}
  </>
)

/** Lines whose indents show what follows from what. */
export const Outline = ({ text }: { text: string }) => (
  <pre class="outline">
    {text.split("\n").map((line, i) => {
      const hanging = line.length - line.trimStart().length + 2
      return (
        <span key={i} style={{ paddingLeft: `${hanging}ch`, textIndent: `-${hanging}ch` }}>
          <Words text={`${line}\n`} />
        </span>
      )
    })}
  </pre>
)
