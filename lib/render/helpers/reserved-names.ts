import { entries, validator } from '../../base/validators.js'
import { RENDER_NAMES } from '../../template/analysis/environment.js'
import { compositionHelpers } from './composition.js'

const IDENTIFIER = /^(?!__)[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

const KEYWORDS = `
  arguments await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield
`.trim().split(/\s+/)
const COMPOSING_NAMES = Object.keys(compositionHelpers).map((signature) => signature.split('(')[0])
const TAKEN = new Set([...RENDER_NAMES, ...COMPOSING_NAMES, ...KEYWORDS])

/** Whether a template can refer to a helper by this name. */
function isHelperName (name: unknown): boolean {
  return typeof name === 'string' && IDENTIFIER.test(name) && !TAKEN.has(name)
}

const HELPER_NAME = "a JavaScript identifier that is not one of the scope's own names"

export const isHelpers = entries(validator(HELPER_NAME, isHelperName))
