// POSIX paths as text. The domain cannot import node:path.

export const joinPath = (folder: string, name: string): string =>
  folder.endsWith("/") ? folder + name : `${folder}/${name}`

export const baseName = (path: string): string => path.slice(path.lastIndexOf("/") + 1)

export const parentFolder = (path: string): string => {
  const slash = path.lastIndexOf("/")
  return slash < 0 ? "." : path.slice(0, slash) || "/"
}

/** Makes `path` absolute against `folder` and folds `.` and `..`, without following links. */
export const absolutePath = (folder: string, path: string): string => {
  const parts: Array<string> = []
  for (const part of (path.startsWith("/") ? path : `${folder}/${path}`).split("/")) {
    if (part === "..") parts.pop()
    else if (part !== "" && part !== ".") parts.push(part)
  }
  return `/${parts.join("/")}`
}

export const splitPathList = (text: string): Array<string> => text.split(":").filter((entry) => entry !== "")

/** The way from one absolute folder to a path. */
export const relativePath = (folder: string, path: string): string => {
  const [from = [], to = []] = [folder, path].map((each) => each.split("/").filter((part) => part !== ""))
  let shared = 0
  while (shared < from.length && from[shared] === to[shared]) shared++
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/") || "."
}

/** Whether `path` is `folder`, or lies below it. */
export const liesIn = (path: string, folder: string): boolean => `${path}/`.startsWith(joinPath(folder, ""))
