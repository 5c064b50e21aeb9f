const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" }

const escaped = (char: string): string => {
  const hex = (char.codePointAt(0) ?? 0).toString(16)
  return (
    ESCAPES[char] ??
    (hex.length <= 2
      ? `\\x${hex.padStart(2, "0")}`
      : hex.length <= 4
        ? `\\u${hex.padStart(4, "0")}`
        : `\\U${hex.padStart(8, "0")}`)
  )
}

/** As Python's `repr` writes it. */
export const pythonRepr = (value: string | number | boolean | null | undefined): string => {
  if (typeof value !== "string")
    return typeof value === "number" ? `${value}` : value === true ? "True" : value === false ? "False" : "None"
  const text = value.replace(/(?! )[\\\p{C}\p{Z}]/gu, escaped)
  return text.includes("'") && !text.includes('"') ? `"${text}"` : `'${text.replaceAll("'", "\\'")}'`
}
