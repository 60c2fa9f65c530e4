import type { Finding } from '../../../types/core.js'
import type { Remark } from '../faults.js'
import type { Template } from '../template.js'
import type { Code } from '../analysis/analysis.js'
import type { StoreView } from './store-view.js'

interface Named {
  /** It is public: templates name it in `allow`. */
  name: string
  /** A new rule is a warning, so that an app that starts under `strict: true` goes on starting. */
  severity: Finding['severity']
}

/** A rule that needs to see only the one template. */
export interface Rule extends Named {
  find (code: Code): Remark[]
}

/** Something in a template that may be a mistake. It is kept while the template lives, so it holds no nodes. */
export interface Clue {
  line: number
  /** The name of the other template that it is about, if there is one. */
  target?: string
}

/** A rule whose findings depend on the other templates, or on the translations. */
export interface StoreRule<Found extends Clue = Clue> extends Named {
  /** Runs once for each version of a template. */
  find (code: Code): Found[]
  /** Gives the message, if the clue is a mistake in this state of the store. */
  confirm (clue: Found, store: StoreView, template: Template): string | undefined
}
