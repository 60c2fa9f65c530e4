import { EscapingContext } from './escaping-context.js'
import { toText } from './value-text.js'

/** The one context of `txt` and `md`, where a value is itself. */
export const plainStart = EscapingContext.start<null>({
  read: (state) => ({ state }),
  slot: () => ({ escape: toText }),
  name: () => 'text',
  isOpen: () => true
}, null)
