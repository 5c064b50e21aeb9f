/** Below this, collecting more often costs more than it saves. */
const LARGE_HEAP_BYTES = 48 * 2 ** 20
const CHECK_MILLISECONDS = 250

/** Sets V8 up for a process that serves many requests. On the command line, these options would void the code caches. */
export const tuneForLongLife = (): void => {
  const v8 = process.getBuiltinModule("node:v8")
  // Much of what a resolve makes outlives a small young generation.
  v8.setFlagsFromString("--semi-space-growth-factor=16")
  // Inlining delays the optimised code that the first requests wait for.
  v8.setFlagsFromString("--no-turbo-inlining")
  const watching = setInterval(() => {
    if (v8.getHeapStatistics().used_heap_size < LARGE_HEAP_BYTES) return
    // V8 would let the heap grow to four times what is in use.
    v8.setFlagsFromString("--heap-growing-percent=50")
    clearInterval(watching)
  }, CHECK_MILLISECONDS).unref()
}
