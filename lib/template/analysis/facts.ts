// What is declared about a function that a template can call. The compiler and every rule go by these facts.

/** What a call gives. */
export type ResultType =
  | 'text' | 'number' | 'boolean' | 'date' | 'list' | 'nothing'
  /** An object or a list that is made from text, as by a parser. */
  | 'data'
  /** A list of XPath's matches, which escape themselves. */
  | 'matches'
  /** HTML that `<%= %>` writes as it is. */
  | 'markup'
  /** Attributes, for a start tag. */
  | 'attributes'
  /** The output of a partial, a block or a capture. */
  | 'snippet'
  /** One of the arguments in `from`, as it is. */
  | 'argument'
  /** A field, an item or some items of an argument in `from`. */
  | 'part'

/** How a result is kept from being read as markup. Any but `json` is safe to print raw. */
export type Encoding = 'json' | 'url' | 'url component' | 'url path' | 'other'

/** How code deals with a value that may be missing. */
export type Guard =
  /** It goes on with another value, as after `?.` and `??`. */
  | 'fallback'
  /** Only the value's truth counts. */
  | 'condition'
  /** It asks whether the value is there, or is a certain one. */
  | 'test'
  /** It looks at the value, and expects it to be there. */
  | 'check'

/** What an argument names or does. */
export type Role =
  | 'template name' | 'block name' | 'fragment name' | 'translation key' | 'searched text'
  | 'field path' | 'xml path' | 'xml attribute' | 'xpath'
  /** The fields that another template gets in `it`. */
  | 'template data'
  /** A function whose output the call takes. */
  | 'captured function'
  /** A function that is run once, and whose output is printed in place. */
  | 'printed function'
  /** A function that is called with each item of the first argument, or of `this`. */
  | 'callback'
  /** As a callback, of whose result only the truth counts. */
  | 'predicate'

/** What a template may call a function for, besides its result. */
export type Effect =
  /** It acts on the render: it prints, waits, wraps the output or ends it. */
  | 'render'
  /** It is mostly called for its result, and also refuses what it cannot read. */
  | 'validation'
  /** It sends something else in place of the text. */
  | 'payload'
  /** It puts its arguments into the first of `from`. */
  | 'mutation'

/** The lists and tables name parameters of the signature. `this` is the object of a method. */
export interface Facts {
  gives: ResultType
  /** The parameters whose content can end up in the result. */
  from: readonly string[]
  encoding?: Encoding
  /** The field of `request` from which the result comes. */
  reads?: string
  /** Whether it gives `''` for a missing value, unless it has a fallback. */
  isEmptyIfMissing?: boolean
  /** The parameters at which a missing value leaves a gap in the output. `strict` checks these. */
  needs?: readonly string[]
  guards?: Readonly<Record<string, Guard | undefined>>
  roles?: Readonly<Record<string, Role | undefined>>
  /** Whether it answers a value that it cannot read with a 400. */
  mayRefuse?: boolean
  effect?: Effect
  isAsync?: boolean
  /** Why a call cannot be right, if its literal arguments tell. Any other argument is `UNKNOWN`. */
  problemOf? (name: string, args: readonly unknown[]): string | undefined
}

export interface Declaration extends Facts {
  /** A method is known only by its name, so the object may have another of that name. */
  kind: 'built-in' | 'response' | 'global' | 'method'
  name: string
  /** Such as `split(text, [separator])`, where a parameter in brackets is optional. */
  signature: string
  parameters: readonly string[]
}

/** Turns a table of facts by signature into declarations by name. */
export function declare<Entry extends Facts> (
  kind: Declaration['kind'], table: Readonly<Record<string, Entry>>
): Map<string, Entry & Declaration> {
  return new Map(Object.entries(table).map(([signature, facts]) => {
    const [name, ...parameters] = signature.match(/[\w.*]+/g) as string[]
    return [name, { ...facts, kind, name, signature, parameters }]
  }))
}
