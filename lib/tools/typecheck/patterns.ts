// Rewrites a destructuring pattern as plain declarators, so that each field in it gets a probe.
import type { AnyNode, ArrayPattern, AssignmentProperty, Identifier, ObjectPattern, Pattern } from 'acorn'
import { fieldOf } from '../../template/parse/ast.js'

interface Printer {
  value (node: AnyNode): string
  field (value: string, field: string, node: AnyNode, owner: string | undefined, isOptional: boolean): string
}

/** In each method, `value` is the code of what is taken apart, and `owner` is its name in a message. */
export class Patterns {
  #temporaries = 0

  constructor (private readonly printer: Printer) {}

  temporary (): string {
    return `__value${++this.#temporaries}`
  }

  bind (pattern: Pattern, value: string, owner: string | undefined): string[] {
    switch (pattern.type) {
      case 'RestElement': return this.bind(pattern.argument, value, owner)
      case 'ArrayPattern': return this.#items(pattern, value)
      case 'ObjectPattern': return this.#fields(pattern, value, owner)
      case 'AssignmentPattern':
        return this.bind(pattern.left, `__probes.either(${value}, ${this.printer.value(pattern.right)})`, owner)
      default: return [`${(pattern as Identifier).name} = ${value}`]
    }
  }

  #items ({ elements }: ArrayPattern, value: string): string[] {
    const items = elements.map((element) => ({ element, name: this.temporary() }))
    const names = items.map(({ element, name }) => element?.type === 'RestElement' ? `...${name}` : name)
    const inner = items.flatMap(({ element, name }) => element === null ? [] : this.bind(element, name, 'the item'))
    return [`[${names.join(', ')}] = ${value}`, ...inner]
  }

  #fields ({ properties }: ObjectPattern, value: string, owner: string | undefined): string[] {
    const whole = this.temporary()
    const inner = properties.flatMap((property) => {
      return property.type === 'RestElement' ? this.bind(property, whole, owner) : this.#field(property, whole, owner)
    })
    return [`${whole} = ${value}`, ...inner]
  }

  #field (property: AssignmentProperty, value: string, owner: string | undefined): string[] {
    const field = fieldOf(property)
    if (field === undefined || isIndex(field)) {
      return this.bind(property.value, `__probes.forget(${this.printer.value(property.key)})`, owner)
    }
    // A default is as good as `??`.
    const isOptional = property.value.type === 'AssignmentPattern'
    return this.bind(property.value, this.printer.field(value, field, property, owner, isOptional), field)
  }
}

/** tsc has no key for each index of a list, so such a field cannot be probed. */
export function isIndex (field: string): boolean {
  return String(Number(field)) === field
}
