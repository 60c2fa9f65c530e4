// Eta's functions for building a template out of parts. Each takes the running frame as `this`.
import type { Writer } from '../escape/writer.js'
import type { Frame } from './frame.js'

function beginCapture (frame: Frame): Writer {
  const outer = frame.out
  frame.out = frame.createWriter().record()
  return outer
}

function textOf (frame: Frame): string {
  return frame.render.remember(frame.out.toFragment())
}

function capture (this: Frame, write: () => unknown): string {
  const outer = beginCapture(this)
  try {
    const result = write()
    if (result instanceof Promise) {
      result.catch(() => {})
      throw new TypeError('a function that awaits needs "await captureAsync(…)" or "await blockAsync(…)"')
    }
    return textOf(this)
  } finally {
    this.out = outer
  }
}

async function captureAsync (this: Frame, write: () => unknown): Promise<string> {
  const outer = beginCapture(this)
  try {
    await write()
    return textOf(this)
  } finally {
    this.out = outer
  }
}

/** A template inside a layout defines the block. A layout shows it, as the default for one that nothing has defined. */
function defineBlock (frame: Frame, name: string, content: string): string {
  if (frame.layout === undefined && frame.chain.length === 0) return content
  frame.defined ??= new Map()
  frame.defined.set(name, content)
  return frame.layout === undefined && frame.wrapped !== undefined ? content : ''
}

/** A template that forgets to await must not end the process with an unhandled rejection. */
function handled (frame: Frame, promise: Promise<string>): Promise<string> {
  frame.render.catalog.isHeld = true
  promise.catch(() => {})
  return promise
}

export const composition = {
  output (this: Frame, value: unknown): void {
    this.raw(value)
  },
  layout (this: Frame, name: string, data?: object): void {
    // As in Eta, `layout(null)` takes a layout back.
    this.layout = name ? { template: this.find(name), data } : undefined
  },
  include (this: Frame, name: string, data?: object): string {
    return textOf(this.awaitless(this.partial(name, data, false).run(), name))
  },
  includeAsync (this: Frame, name: string, data?: object): Promise<string> {
    return handled(this, Promise.resolve(this.partial(name, data, false).run()).then(textOf))
  },
  capture,
  captureAsync (this: Frame, write: () => unknown): Promise<string> {
    return handled(this, captureAsync.call(this, write))
  },
  block (this: Frame, name: string, write?: () => unknown): string {
    return this.given?.get(name) ?? (write === undefined ? '' : defineBlock(this, name, capture.call(this, write)))
  },
  blockAsync (this: Frame, name: string, write?: () => unknown): Promise<string> {
    const given = this.given?.get(name)
    if (given !== undefined || write === undefined) return Promise.resolve(given ?? '')
    return handled(this, captureAsync.call(this, write).then((content) => defineBlock(this, name, content)))
  }
}
