// Attributes, fragments and additions to blocks.
import { isRecord } from '../../base/validators.js'
import { misplacedFragment } from '../../template/analysis/escaping-contexts.js'
import { Refusal, type EscapingContext } from '../../template/escape/escaping-context.js'
import { Attributes, isOff, kValues, problemOfAttributeName } from '../../template/escape/html/attributes.js'
import type { Snippet } from '../../template/escape/writer.js'
import { capture, captureAsync, type Write } from '../capture.js'
import type { Frame } from '../frame.js'
import { startOf } from '../page-parts.js'
import { helpers, misuse } from './declare.js'

const NO_ATTRIBUTES = new Attributes({})

function attrs (values: unknown): Attributes {
  if (values instanceof Attributes) return values
  if (isOff(values)) return NO_ATTRIBUTES
  if (values instanceof Map) return new Attributes(Object.fromEntries(values))
  if (isRecord(values) && kValues in values) throw misuse('attrs(object)', 'cannot be spread. Spread its object')
  if (isRecord(values) && !(Symbol.iterator in values) && !(values instanceof Promise)) return new Attributes(values)
  throw misuse('attrs(object)', "takes an object of names and values, such as { type: 'text', required: true }")
}

function assertNameAndFunction (helper: string, name: unknown, write: unknown): void {
  if (typeof name === 'string' && name !== '' && typeof write === 'function') return
  throw misuse(`${helper}(name, write)`, "takes a name and a function, as in ('rows', () => { %>…<% })")
}

/** The text that `() => include('row')` gives would be lost. */
function printing (helper: string, write: Write): Write {
  function check (result: unknown): void {
    if (typeof result !== 'string' || result === '') return
    throw misuse(`${helper}(name, write)`, "takes what its function prints. Write () => { %><%~ include('row') %><% }")
  }
  return () => {
    const result = write()
    return result instanceof Promise ? result.then(check) : check(result)
  }
}

/** Gives the function that prints the fragment, and keeps it. */
function beginFragment (frame: Frame, name: string): (snippet: Snippet) => void {
  const { out } = frame
  assertWhole(out.context)
  const parts = frame.render.ownParts()
  const { lastMention } = parts
  const start = frame.nextPosition()
  return (snippet) => {
    assertWhole(snippet.end)
    parts.addFragment(name, { start, end: frame.nextPosition(), snippet }, lastMention)
    out.paste(snippet)
  }
}

function assertWhole (context: EscapingContext): void {
  if (!context.isOpen) throw new Refusal(misplacedFragment(context))
}

const ON_PAGE = { gives: 'nothing', from: [], effect: 'render', takesFrame: true, yieldsName: true } as const
const MARKS = { ...ON_PAGE, roles: { name: 'fragment name', write: 'printed function' } } as const

export const pageHelpers = helpers({
  'attrs(object)': {
    help: 'In a start tag, writes an attribute for each key. false, null and undefined leave it out.',
    gives: 'attributes',
    from: ['object'],
    encoding: 'other',
    yieldsName: true,
    problemOf: (_, [values]) => Object.keys(isRecord(values) ? values : {}).map(problemOfAttributeName).find(Boolean),
    run: attrs
  },
  'fragment(name, write)': {
    help: 'Prints what the function writes, and lets a request ask for that part alone.',
    ...MARKS,
    run (this: Frame, name: string, write: Write): void {
      assertNameAndFunction('fragment', name, write)
      const print = beginFragment(this, name)
      print(capture(this, printing('fragment', write), '"await fragmentAsync(…)"'))
    }
  },
  'fragmentAsync(name, write)': {
    help: 'A fragment whose function awaits. It needs await.',
    ...MARKS,
    isAsync: true,
    run (this: Frame, name: string, write: Write): Promise<void> {
      assertNameAndFunction('fragmentAsync', name, write)
      const print = beginFragment(this, name)
      const printed = captureAsync(this, printing('fragmentAsync', write)).then(print)
      // A template that forgets to await must not end the process with an unhandled rejection.
      printed.catch(() => {})
      return printed
    }
  },
  'addToBlock(name, write)': {
    help: "Adds what the function writes to the layout's block. The same text is added only once.",
    ...ON_PAGE,
    roles: { name: 'block name', write: 'captured function' },
    run (this: Frame, name: string, write: Write): void {
      assertNameAndFunction('addToBlock', name, write)
      const parts = this.render.ownParts()
      const mention = parts.lastMention ?? startOf(this.template)
      const position = this.nextPosition()
      const snippet = capture(this, printing('addToBlock', write), 'to get its values first, outside addToBlock')
      parts.addToBlock(name, { position, snippet, mention })
    }
  }
})
