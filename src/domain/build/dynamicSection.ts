// Just enough of ELF to tell RPATH from RUNPATH, which patchelf does not report.
const PT_DYNAMIC = 2
const DT_RPATH = 15
const DT_RUNPATH = 29

/** Where the fields lie, in bytes. */
const ELF_32 = { word: 4, table: 28, entrySize: 42, entryCount: 44, offset: 4, size: 16 }
const ELF_64 = { word: 8, table: 32, entrySize: 54, entryCount: 56, offset: 8, size: 32 }

const dynamicTags = (bytes: Uint8Array): Array<number> => {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const layout = bytes[4] === 2 ? ELF_64 : ELF_32
  const isLittle = bytes[5] === 1
  const numberAt = (at: number, size = layout.word): number => {
    if (at + size > bytes.length) return 0
    if (size === 2) return view.getUint16(at, isLittle)
    return size === 4 ? view.getUint32(at, isLittle) : Number(view.getBigUint64(at, isLittle))
  }
  const segment = Array.from(
    { length: numberAt(layout.entryCount, 2) },
    (_, i) => numberAt(layout.table) + i * numberAt(layout.entrySize, 2)
  ).find((at) => numberAt(at, 4) === PT_DYNAMIC)
  if (segment === undefined) return []
  const start = numberAt(segment + layout.offset)
  const end = start + numberAt(segment + layout.size)
  const tags: Array<number> = []
  for (let at = start; at < end && numberAt(at) !== 0; at += 2 * layout.word) tags.push(numberAt(at))
  return tags
}

/** An RPATH also serves the libraries that a file's libraries load, and comes before LD_LIBRARY_PATH. A RUNPATH does neither. */
export const hasOldRunPath = (bytes: Uint8Array): boolean => {
  const tags = dynamicTags(bytes)
  return tags.includes(DT_RPATH) && !tags.includes(DT_RUNPATH)
}
