// application/x-www-form-urlencoded. A value is one name or one value, wherever it stands.
import { EscapingContext } from './escaping-context.js'
import { encodeOnce } from './url.js'
import { Writer, type Snippet } from './writer.js'

const urlencodedStart = EscapingContext.start<null>({
  read: (state) => ({ state }),
  slot: () => ({ escape: (value) => value instanceof URLSearchParams ? String(value) : encodeOnce(value) }),
  name: () => 'a form',
  isOpen: () => true,
  // So that a partial loses its last line break too.
  traits: () => ({ holdsDocument: true })
}, null)

export class UrlencodedWriter extends Writer {
  constructor (maxBytes: number) {
    super('urlencoded', urlencodedStart, maxBytes)
  }

  override paste ({ format, text }: Snippet): void {
    if (format === 'urlencoded') this.raw(text)
    else this.value(text)
  }

  /** An editor ends a file with a line break, which would become part of the last value. */
  override finish (): string {
    const text = super.finish()
    return text.endsWith('\n') ? text.slice(0, -1) : text
  }
}
