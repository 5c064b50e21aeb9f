// The signals that ask reeve to end, for a command that has something to undo first.

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const

const LAUNCHER_POLL_MILLISECONDS = 250

let isCatching = false
let received: NodeJS.Signals | undefined

/** False in a program that embeds reeve, whose signals are its own. */
export const catchesSignals = (): boolean => isCatching

export const isEnding = (): boolean => received !== undefined

/** Calls `interrupt` at the first signal. Later ones do nothing, so that they cannot cut the undoing short. */
export const catchSignals = (interrupt: () => void): void => {
  if (isCatching) return
  isCatching = true
  const onSignal = (signal: NodeJS.Signals) => {
    if (received) return
    received = signal
    interrupt()
  }
  for (const signal of ENDING_SIGNALS) process.on(signal, () => onSignal(signal))
  if (!process.env._REEVE_DESCRIPTOR) return
  // The launcher has the pid that the caller knows, so a signal may end only it.
  const launcher = process.ppid
  setInterval(() => process.ppid === launcher || onSignal("SIGTERM"), LAUNCHER_POLL_MILLISECONDS).unref()
}

/** Node looks for signals once in each turn of its loop, and the present turn may be past that point. */
export const afterPendingSignals = (next: () => void): void => void setImmediate(() => setImmediate(next))

/** Ends by the signal that was caught, if any: a shell's loop stops only for a program that does so. */
export const statusOrSignal = (status: number): Promise<number> =>
  new Promise((resolve) => {
    if (!isCatching) return resolve(status)
    afterPendingSignals(() => {
      if (!received) return resolve(status)
      process.removeAllListeners(received)
      process.kill(process.pid, received)
      // The first process of a container is immune to its own signals.
      resolve(128 + process.getBuiltinModule("node:os").constants.signals[received])
    })
  })
