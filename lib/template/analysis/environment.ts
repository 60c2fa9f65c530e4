import type { Helpers } from '../../../types/core.js'
import type { Declaration } from './facts.js'

/** The names that every render brings. */
export const RENDER_NAMES = ['it', 'request', 'response', 'meta']

export interface BuiltIn extends Declaration {
  /** One sentence, for the editor. */
  help: string
  /** Whether `run` takes the running template as `this`. */
  takesFrame?: boolean
  /** Older templates may have their own use for the name. So it is the built-in only where every use calls it. */
  yieldsName?: boolean
  run (...args: never[]): unknown
}

/** What a template can call, and how strictly it is compiled. */
export interface Environment {
  builtIns: ReadonlyMap<string, BuiltIn>
  /** The app's own, which win over the built-ins. */
  helpers: Helpers
  strict: boolean
  strictAll: boolean
  checkJson: boolean
  escapeDirectives: boolean
}
