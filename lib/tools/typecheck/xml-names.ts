// The names that XML samples have, and what lies directly in what.
import type { XmlElement } from '../../../types/core.js'
import { namesInPath, type XmlName } from '../../data/xml/inspect.js'

export type Names = Record<XmlName['kind'], Set<string>>

export class XmlNames {
  readonly all = noNames()
  readonly roots = noNames()
  readonly #byParent = new Map<string, Names>()

  constructor (samples: readonly XmlElement[]) {
    const pending = samples.map((element) => ({ element, siblings: this.roots }))
    for (const { element, siblings } of pending) {
      for (const [key, value] of Object.entries(element)) {
        for (const { kind, name } of namesInPath(key)) {
          this.all[kind].add(name)
          siblings[kind].add(name)
          for (const child of [value].flat()) {
            if (typeof child === 'object') pending.push({ element: child, siblings: this.inside(name) })
          }
        }
      }
    }
  }

  inside (parent: string): Names {
    const names = this.#byParent.get(parent) ?? noNames()
    this.#byParent.set(parent, names)
    return names
  }

  parentsOf ({ kind, name }: XmlName): string[] {
    return [...this.#byParent].flatMap(([parent, names]) => names[kind].has(name) ? parent : [])
  }
}

function noNames (): Names {
  return { element: new Set(), attribute: new Set() }
}
