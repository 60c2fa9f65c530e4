import { picomatch } from '../base/libraries.js'

/** Matches a path that fits some pattern, and none of those that start with `!`. */
export function globMatcher (given: readonly string[]): (path: string) => boolean {
  const patterns = given.map((pattern) => pattern.normalize('NFC'))
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!'))
  const ignore = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1))
  const isMatch = picomatch()(wanted.length > 0 ? wanted : '**', { ignore })
  return (path) => isMatch(path)
}
