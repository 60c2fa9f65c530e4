// A key of an element whose value is built when it is first read.
import type { XmlElement, XmlNode } from '../../../types/core.js'

export type Value = XmlNode | XmlNode[]

/**
 * Gives `element` a key whose value is `values()[index]`. The key acts like a plain one, and becomes one at its
 * first use. On a sealed or frozen element it has to stay a getter.
 */
export function deferKey (element: XmlElement, key: string, values: () => Value[], index: number): void {
  Object.defineProperty(element, key, {
    enumerable: true,
    configurable: true,
    get () {
      const value = values()[index]
      makePlain(element, key, value)
      return value
    },
    set (this: XmlElement, value: Value) {
      if (makePlain(this, key, value)) return
      if (Object.isFrozen(this)) throw new TypeError(`Cannot assign to read only property '${key}' of a frozen element`)
      values()[index] = value
    }
  })
}

function makePlain (element: XmlElement, key: string, value: Value): boolean {
  return Reflect.defineProperty(element, key, { value, writable: true, enumerable: true, configurable: true })
}
