import { constants } from 'node:os'

/** One Ctrl-C can arrive twice: from the terminal, and again from npm, which passes it on. */
const ECHO_MS = 50

/** SIGINT and SIGTERM. */
export class StopSignals {
  readonly first = nextSignal()
  /** Gives the exit code by which a shell reports that signal. */
  readonly second = this.first.then(async () => 128 + constants.signals[await nextSignal(ECHO_MS)])
}

/** The listeners stay, because Node ends the process on a signal that has none. */
function nextSignal (afterMs = 0): Promise<NodeJS.Signals> {
  const earliest = performance.now() + afterMs
  return new Promise((resolve) => {
    const take = (signal: NodeJS.Signals): void => {
      if (performance.now() >= earliest) resolve(signal)
    }
    process.on('SIGINT', take).on('SIGTERM', take)
  })
}
