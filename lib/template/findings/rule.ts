import type { Analysis } from '../analysis/analysis.js'
import type { Range } from '../source-text.js'
import type { Template } from '../template.js'
import type { Found, Severity, Wording } from './finding.js'
import type { StoreView } from './store-view.js'

interface Named {
  /** It is public: templates name it in `allow`. */
  name: string
  /** A new rule is a note, so that an app that starts under `strict: 'all'` goes on starting. */
  severity: Severity
}

/** A rule that needs to see only the one template. */
export interface Rule extends Named {
  find (analysis: Analysis): Found[]
}

/** What may be a finding, depending on the store. It is kept while the template lives, so it holds no nodes. */
export interface Candidate {
  range: Range
  /** The name of the other template that it is about, if there is one. */
  target?: string
}

/** A rule whose findings depend on the other templates, or on the translations. */
export interface StoreRule<Details = unknown> extends Named {
  /** Runs once for each version of a template. */
  find (analysis: Analysis): Array<Candidate & Details>
  /** Gives the message, if the candidate is a mistake in this state of the store. */
  confirm (candidate: Candidate & Details, store: StoreView, template: Template): Wording | undefined
}
