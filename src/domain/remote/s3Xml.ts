// S3's answers are flat XML, in which no element holds another of its own name.

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }

/** The contents of each element of this name, as XML. */
export const elementsOf = (xml: string, name: string): Array<string> =>
  Array.from(xml.matchAll(new RegExp(`<${name}(?:\\s[^>]*)?>(.*?)</${name}>`, "gs")), ([, inside = ""]) => inside)

/** The text of the first. */
export const textOf = (xml: string, name: string): string | undefined =>
  elementsOf(xml, name)[0]?.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,6}|x[\da-fA-F]{1,5}));/g, (_, entity, number) =>
    entity ? (ENTITIES[entity] as string) : String.fromCodePoint(Number(`0${number}`))
  )

/** The request that joins the parts of an upload, from their ETags in order. */
export const completionOf = (tags: ReadonlyArray<string>): string => {
  const escaped = (tag: string) => tag.replaceAll("&", "&amp;").replaceAll("<", "&lt;")
  const parts = tags.map((tag, i) => `<Part><PartNumber>${i + 1}</PartNumber><ETag>${escaped(tag)}</ETag></Part>`)
  return `<CompleteMultipartUpload xmlns="http://s3.amazonaws.com/doc/2006-03-01/">${parts.join("")}</CompleteMultipartUpload>`
}
