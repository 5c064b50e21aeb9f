// The link planner reads nothing itself. It is a generator that yields these questions and is resumed with the answers.

export interface FolderEntry {
  readonly name: string
  readonly kind: "file" | "folder" | "link" | "other"
}

export interface Tree {
  /** Names it in conflicts. */
  readonly name: string
  readonly root: string
}

export interface Answers {
  /** A folder's entries. */
  readonly List: ReadonlyArray<FolderEntry>
  /** The real path that a link leads to, if that is a folder. */
  readonly Follow: string | undefined
  /** The first line of a file, if it is executable. */
  readonly FirstLine: string | undefined
  /** A file's text. */
  readonly Text: string | undefined
}

export interface Question {
  readonly _tag: keyof Answers
  readonly paths: ReadonlyArray<string>
}

/** The answer holds one item for each path. */
export type Asking<A> = Generator<Question, A, ReadonlyArray<Answers[keyof Answers]>>

export function* ask<Tag extends keyof Answers>(
  _tag: Tag,
  paths: ReadonlyArray<string>
): Asking<ReadonlyArray<Answers[Tag]>> {
  return (paths.length > 0 ? yield { _tag, paths } : []) as ReadonlyArray<Answers[Tag]>
}
