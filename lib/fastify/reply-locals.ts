// The option `locals`: data that every reply's template gets.
import { errors } from '../base/errors.js'
import { isRecord } from '../base/validators.js'

/** The call's data over what `locals` gave. */
export function withLocals (locals: unknown, data: object = {}): object {
  if (!isRecord(locals ?? {})) throw new errors.FST_RENDER_INVALID_CONFIG('"locals" must give an object')
  const merged = { ...locals as object | undefined, ...data }
  if (data === null || Object.getPrototypeOf(data) === Object.prototype) return merged

  // The getters and methods of a class are not copied, and may need the object itself for its private fields.
  return new Proxy(merged, {
    get (_, key) {
      const value: unknown = Reflect.get(key in data ? data : merged, key)
      return typeof value === 'function' && key in data ? value.bind(data) : value
    }
  })
}
