// Eta's functions for building a template out of parts. Each takes the running frame as `this`.
import type { Snippet } from '../../template/escape/writer.js'
import { CAPTURED } from '../../template/analysis/snippets.js'
import { capture, captureAsync, joinSnippets, type Write } from '../capture.js'
import type { Frame } from '../frame.js'
import { helpers } from './declare.js'

function nothing (frame: Frame): Snippet {
  return frame.createWriter().record().toSnippet()
}

/** A block as it is printed: its content, and then what `addToBlock` has added. */
function shown (frame: Frame, name: string, content = nothing(frame)): Snippet {
  // The layout around this one adds them.
  if (frame.definedBlocks?.includes(name) === true) return content
  const additions = frame.render.ownParts().takeAdditions(name, ownerOf(frame).position)
  return additions.length === 0 ? content : joinSnippets(frame, [content, ...additions]).toSnippet()
}

/** The page or the partial in whose layouts `frame` runs. */
function ownerOf (frame: Frame): Frame {
  let owner = frame
  while (owner.wrapped === undefined && owner.parent !== undefined) owner = owner.parent
  while (owner.wrapped !== undefined) owner = owner.wrapped
  return owner
}

/** Gives the function that takes the block's content. Blocks may lie inside each other. */
function beginBlock (frame: Frame, name: string): (content: Snippet) => Snippet {
  const outer = frame.definedBlocks
  if (frame.isWrapped) frame.definedBlocks = [...outer ?? [], name]
  return (content) => {
    frame.definedBlocks = outer
    return defineBlock(frame, name, content)
  }
}

/** A template inside a layout defines the block. A layout shows it, as a default where nothing has defined one. */
function defineBlock (frame: Frame, name: string, content: Snippet): Snippet {
  if (!frame.isWrapped) return shown(frame, name, content)
  frame.ownBlocks ??= new Map()
  frame.ownBlocks.set(name, content)
  return frame.layout === undefined && frame.wrapped !== undefined ? shown(frame, name, content) : nothing(frame)
}

function textLater (frame: Frame, snippet: Promise<Snippet>, origin = CAPTURED): Promise<string> {
  const text = snippet.then((finished) => frame.textOf(finished, origin))
  // A template that forgets to await must not end the process with an unhandled rejection.
  text.catch(() => {})
  return text
}

const NAMES_TEMPLATE = { roles: { name: 'template name', data: 'template data' }, takesFrame: true } as const
const INCLUDES = { ...NAMES_TEMPLATE, gives: 'snippet', from: ['data'], encoding: 'other' } as const
const CAPTURES = {
  gives: 'snippet',
  from: ['write'],
  encoding: 'other',
  roles: { name: 'block name', write: 'captured function' },
  takesFrame: true
} as const

export const compositionHelpers = helpers({
  'output(value)': {
    help: 'Prints a value unescaped, as <%~ %> does.',
    gives: 'nothing',
    from: [],
    effect: 'render',
    takesFrame: true,
    run (this: Frame, value: unknown): void {
      this.raw(value)
    }
  },
  'layout(name, [data])': {
    help: 'Wraps this output in another template, which gets it as it.body.',
    ...NAMES_TEMPLATE,
    gives: 'nothing',
    from: [],
    effect: 'render',
    run (this: Frame, name: string, data?: object): void {
      // As in Eta, `layout(null)` takes a layout back.
      this.layout = name ? { template: this.find(name), data } : undefined
    }
  },
  'include(name, [data])': {
    help: 'Gives the output of another template, which gets it and the data.',
    ...INCLUDES,
    run (this: Frame, name: string, data?: object): string {
      const { out } = this.assertFinished(this.partial(name, data, false).run(), name)
      return this.textOf(out.toSnippet(), name)
    }
  },
  'includeAsync(name, [data])': {
    help: 'Includes a template that awaits. It needs await.',
    ...INCLUDES,
    isAsync: true,
    run (this: Frame, name: string, data?: object): Promise<string> {
      const finished = Promise.resolve(this.partial(name, data, false).run())
      return textLater(this, finished.then(({ out }) => out.toSnippet()), name)
    }
  },
  'capture(write)': {
    help: 'Gives what a function writes, and does not print it.',
    ...CAPTURES,
    run (this: Frame, write: Write): string {
      return this.textOf(capture(this, write), CAPTURED)
    }
  },
  'captureAsync(write)': {
    help: 'Captures a function that awaits. It needs await.',
    ...CAPTURES,
    isAsync: true,
    run (this: Frame, write: Write): Promise<string> {
      return textLater(this, captureAsync(this, write))
    }
  },
  'block(name, [write])': {
    help: 'In a page, defines a part for its layout. In a layout, gives that part or a default.',
    ...CAPTURES,
    effect: 'render',
    run (this: Frame, name: string, write?: Write): string {
      const inner = this.innerBlocks?.get(name)
      if (inner !== undefined || write === undefined) return this.textOf(shown(this, name, inner), CAPTURED)
      const define = beginBlock(this, name)
      return this.textOf(define(capture(this, write)), CAPTURED)
    }
  },
  'blockAsync(name, [write])': {
    help: 'A block whose function awaits. It needs await.',
    ...CAPTURES,
    effect: 'render',
    isAsync: true,
    run (this: Frame, name: string, write?: Write): Promise<string> {
      const inner = this.innerBlocks?.get(name)
      if (inner !== undefined || write === undefined) return textLater(this, Promise.resolve(shown(this, name, inner)))
      const define = beginBlock(this, name)
      return textLater(this, captureAsync(this, write).then(define))
    }
  }
})
