// Eta's functions for building a template out of parts. Each takes the running frame as `this`.
import type { Fragment } from '../escape/writer.js'
import { CAPTURED } from '../compiler/derived-strings.js'
import type { Frame } from './template-frame.js'

type Write = () => unknown

function capture (frame: Frame, write: Write): Fragment {
  const outer = frame.out
  frame.out = frame.createWriter().record()
  try {
    const result = write()
    if (!(result instanceof Promise)) return frame.out.toFragment()
    result.catch(() => {})
    throw new TypeError('a function that awaits needs "await captureAsync(…)" or "await blockAsync(…)"')
  } finally {
    frame.out = outer
  }
}

async function captureAsync (frame: Frame, write: Write): Promise<Fragment> {
  const outer = frame.out
  const own = frame.out = frame.createWriter().record()
  try {
    await write()
    if (frame.out !== own) throw new TypeError('two captures or blocks ran at once, and their output would mix: await each in turn')
    return frame.out.toFragment()
  } finally {
    frame.out = outer
  }
}

function nothing (frame: Frame): Fragment {
  return frame.createWriter().record().toFragment()
}

/** A template inside a layout defines the block. A layout shows it, as the default for one that nothing has defined. */
function defineBlock (frame: Frame, name: string, content: Fragment): Fragment {
  if (!frame.isWrapped) return content
  frame.defined ??= new Map()
  frame.defined.set(name, content)
  return frame.layout === undefined && frame.wrapped !== undefined ? content : nothing(frame)
}

function textLater (frame: Frame, fragment: Promise<Fragment>, origin = CAPTURED): Promise<string> {
  const text = fragment.then((finished) => frame.hand(finished, origin))
  // A template that forgets to await must not end the process with an unhandled rejection.
  text.catch(() => {})
  return text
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
    return this.hand(this.awaitless(this.partial(name, data, false).run(), name).out.toFragment(), name)
  },
  includeAsync (this: Frame, name: string, data?: object): Promise<string> {
    return textLater(this, Promise.resolve(this.partial(name, data, false).run()).then(({ out }) => out.toFragment()), name)
  },
  capture (this: Frame, write: Write): string {
    return this.hand(capture(this, write), CAPTURED)
  },
  captureAsync (this: Frame, write: Write): Promise<string> {
    return textLater(this, captureAsync(this, write))
  },
  block (this: Frame, name: string, write?: Write): string {
    return this.hand(this.given?.get(name) ?? (write === undefined ? nothing(this) : defineBlock(this, name, capture(this, write))), CAPTURED)
  },
  blockAsync (this: Frame, name: string, write?: Write): Promise<string> {
    const given = this.given?.get(name)
    if (given !== undefined || write === undefined) return textLater(this, Promise.resolve(given ?? nothing(this)))
    return textLater(this, captureAsync(this, write).then((content) => defineBlock(this, name, content)))
  }
}
