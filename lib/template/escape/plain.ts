import { Place } from './place.js'
import { toText } from './value-text.js'

/** The one place of `txt` and `md`, where a value is itself. */
export const plainStart = Place.start<null>({
  read: (state) => ({ state }),
  slot: () => ({ escape: toText }),
  name: () => 'text',
  isOpen: () => true
}, null)
