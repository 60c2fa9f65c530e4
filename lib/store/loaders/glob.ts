import { picomatch } from '../../base/libraries.js'

type Matcher = (path: string) => boolean

// A part of a glob that stays between two slashes: text, wildcards and simple braces.
const PLAIN_SEGMENT = /^(?:[^()[\]{}|\\"]|\{[^()[\]{}|\\"]*\})+$/
// The end of a glob that covers all that lies in a folder.
const WHOLE_FOLDER = /\/\*\*(?:\/\*)?$/

/** Matches a path that fits some pattern, and none of those that start with `!`. */
export function globMatcher (patterns: readonly string[]): Matcher {
  const { included, excluded } = splitPatterns(patterns)
  const isMatch = picomatch()(included, { ignore: excluded })
  // A second argument, such as the index that `filter` passes, would make picomatch return an object.
  return (path) => isMatch(path)
}

/** Matches a folder unless `globMatcher` is sure to match nothing below it. */
export function folderMatcher (patterns: readonly string[]): Matcher {
  const { included, excluded } = splitPatterns(patterns)
  const reaches = included.map(reachesInto)
  const covers = excluded.map(coversAllOf)
  return (folder) => reaches.some((test) => test(folder)) && !covers.some((test) => test(folder))
}

function splitPatterns (patterns: readonly string[]): { included: string[], excluded: string[] } {
  const normalized = patterns.map((pattern) => pattern.normalize('NFC'))
  const included = normalized.filter((pattern) => !pattern.startsWith('!'))
  const excluded = normalized.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1))
  return { included: included.length > 0 ? included : ['**'], excluded }
}

/** Gives `undefined` for a glob whose syntax is too rich to be cut at its slashes. */
function segmentsOf (glob: string): string[] | undefined {
  const segments = glob.replace(/^(?:\.\/)+/, '').split('/')
  return segments.every((segment) => PLAIN_SEGMENT.test(segment) && !segment.startsWith('!')) ? segments : undefined
}

/** `mail/*.txt` reaches into `mail`, but not into `mail/old` or `sms`. */
function reachesInto (glob: string): Matcher {
  const segments = segmentsOf(glob)
  if (segments === undefined) return () => true

  // The last segment names the file, and from a `**` on any folder may follow.
  const globstar = segments.findIndex((segment) => segment.includes('**'))
  const hasGlobstar = globstar !== -1
  const levels = segments.slice(0, hasGlobstar ? globstar : -1).map((segment) => picomatch()(segment))
  return (folder) => folder.split('/').every((name, depth) => depth < levels.length ? levels[depth](name) : hasGlobstar)
}

/** `mail/**` covers all of `mail` and of `mail/old`. */
function coversAllOf (glob: string): Matcher {
  // `**.old` crosses slashes as a whole glob, but not as a part of one.
  const isSimple = segmentsOf(glob)?.every((segment) => segment === '**' || !segment.includes('**')) === true
  if (!isSimple || !WHOLE_FOLDER.test(glob)) return () => false
  const folder = glob.replace(WHOLE_FOLDER, '')
  return picomatch()([folder, `${folder}/**`])
}
