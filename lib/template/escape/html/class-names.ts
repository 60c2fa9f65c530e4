import { isPlainObject } from '../../../base/validators.js'
import { ownText } from '../../../data/json.js'
import { toText } from '../value-text.js'

/** A value in `class`. A list gives its names, and a plain object the keys whose values are truthy. */
export function classNames (value: unknown): string {
  if (typeof value !== 'object' || value === null) return value === false ? '' : toText(value)
  if (Array.isArray(value) || value instanceof Set) {
    return joinNames([...value].map((item) => item && item !== true ? classNames(item) : ''))
  }
  const isTable = isPlainObject(value) && !('toJSON' in value) && ownText(value) === undefined
  return isTable ? joinNames(Object.keys(value).filter((name) => value[name])) : toText(value)
}

function joinNames (names: readonly string[]): string {
  return names.filter((name) => name !== '').join(' ')
}
