const DELAY_MS = 20

/** Joins the lines of a moment into one write. Each write to a file or a pipe is a system call that blocks. */
export class BatchedOutput {
  readonly #stream: NodeJS.WritableStream
  #pending = ''

  constructor (stream: NodeJS.WritableStream) {
    this.#stream = stream
  }

  write (text: string): void {
    if (this.#pending === '') {
      setTimeout(this.flush, DELAY_MS)
      process.on('exit', this.flush)
    }
    this.#pending += text
  }

  readonly flush = (): void => {
    if (this.#pending === '') return
    process.off('exit', this.flush)
    this.#stream.write(this.#pending)
    this.#pending = ''
  }
}
