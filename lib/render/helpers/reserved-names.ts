import { entries, validator } from '../../base/validators.js'

const IDENTIFIER = /^(?!__)[\p{ID_Start}$_][\p{ID_Continue}$]*$/u

const TAKEN = new Set(`
  it request response meta output layout include includeAsync block blockAsync capture captureAsync
  arguments await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield
`.trim().split(/\s+/))

/** Whether a template can refer to a helper by this name. */
function isHelperName (name: unknown): boolean {
  return typeof name === 'string' && IDENTIFIER.test(name) && !TAKEN.has(name)
}

const HELPER_NAME = "a JavaScript identifier that is not one of the scope's own names"

export const isHelpers = entries(validator(HELPER_NAME, isHelperName))
