// The types that the generated code calls. A probe is a call that tsc refuses if a field or a value is unknown.
// Its last parameter then has a type made of strings, which tsc prints in its message: see `verdicts.ts`.

type Absent = null | undefined | void
type List = readonly unknown[]
type Callable = (...args: never[]) => unknown
type Primitive = string | number | bigint | boolean

/** The keys of every member of a union. */
type Keys<Owner> = Owner extends Callable ? keyof Owner | keyof CallableFunction : keyof Owner

/** Whether nothing is known about the fields. */
type IsOpaque<Owner> = unknown extends Owner ? true : [Keys<Exclude<Owner, Absent>>] extends [never] ? true : false

/** TypeScript's own types for these take the result to be like the items, which in JavaScript it need not be. */
interface LooseList<Item> extends Omit<Item[], 'concat' | 'reduce' | 'reduceRight'> {
  concat<Added extends List> (...added: Added): Array<Item | Flat<Added[number]>>
  reduce (step: (sum: unknown, item: Item) => unknown, start?: unknown): unknown
  reduceRight (step: (sum: unknown, item: Item) => unknown, start?: unknown): unknown
}

type Flat<Value> = Value extends List ? Value[number] : Value
type ValueAt<Owner, Key> = Owner extends unknown ? Key extends keyof Owner ? Owner[Key] : never : never

/** A union of lists counts as one list of all their items, since tsc cannot call every method of a union. */
type MergedValueAt<Owner, Key, Lists = Extract<Owner, List>> = [Lists] extends [never]
  ? ValueAt<Owner, Key>
  : Key extends keyof unknown[]
    ? ValueAt<Exclude<Owner, List> | LooseList<Flat<Lists>>, Key>
    : ValueAt<Owner, Key>

type Field<Owner, Key> = IsOpaque<Owner> extends true
  ? unknown
  : Key extends Keys<Owner> ? Exclude<MergedValueAt<Owner, Key>, Absent> : unknown

/** Text or a list in one sample may be an object in another message. */
type SampleMark<Owner> = Owner extends Primitive | List ? '.?sampled' : never

/** These have no fields to speak of, so a message says what they are. */
type ScalarKind<Value> = [Value] extends [number | bigint]
  ? ':a number'
  : [Value] extends [boolean] ? ':a boolean' : never

type FieldVerdict<Owner, Key, Id extends number> = IsOpaque<Owner> extends true
  ? true
  : Key extends Keys<Owner>
    ? true
    : `probe#${Id}` | `.${Keys<Owner> & string}` | SampleMark<Owner> | ScalarKind<Exclude<Owner, Absent>>

type IsLiteral<Value extends string | number> = Record<never, never> extends Record<Value, true> ? false : true

/** Enums count by their values, and branded types by their base. */
type Widened<Value> = Value extends string
  ? IsLiteral<Value> extends true ? `${Value}` : string
  : Value extends number
    ? `${Value}` extends `${infer Plain extends number}` ? Plain : number
    : Value extends bigint ? number : Value

type Kind<Value> = Value extends number
  ? IsLiteral<Value> extends true ? Value : 'a number'
  : Value extends boolean ? Value : Value extends bigint ? 'a number' : Value extends List ? 'a list' : 'an object'

type Choices<Value> = Value extends string
  ? IsLiteral<Value> extends true ? `.${Value}` : ':text'
  : `:${Kind<Value>}`

type ValueVerdict<Value, Literal, Id extends number> = unknown extends Value
  ? true
  : [Value] extends [never] ? true : Literal extends Widened<Value> ? true : `probe#${Id}` | Choices<Value>

/** The fields that have a name, without an index signature. */
type Named<Owner> = { [Key in keyof Owner as string extends Key ? never : Key]: Owner[Key] }

type Merged<Base, Added> = {
  [Key in Keys<Base> | Keys<Added>]: Key extends Keys<Added> ? ValueAt<Added, Key> : ValueAt<Base, Key>
}

/** A layout may also read what `locals` or a handler adds, so only a slip counts among its `it`. */
type InheritedMark = { '?inherited'?: never }

type Inherited<It, Data> = unknown extends Data
  ? Record<string, unknown>
  : Merged<Named<It>, Named<Data>> & (string extends Keys<It | Data> ? Record<string, unknown> : InheritedMark)

/** tsc gives a name that does not resolve an `any` of its own. Only that one makes a conditional type `any` too. */
type IsUnresolved<Value> = [unknown] extends [0 extends 1 & Value ? 1 : 2] ? true : false

/** The nearest field's name for each part of `Value` that does not resolve. It follows only the fields in `Read`. */
type Unresolved<Value, Read, Name, Depth extends List = []> = IsUnresolved<Value> extends true
  ? Name
  : Depth['length'] extends 8 ? never : UnresolvedBelow<Value, Read, Name, [...Depth, unknown]>

type UnresolvedBelow<Owner, Read, Name, Depth extends List> = unknown extends Owner
  ? never
  : Owner extends List
    ? Unresolved<Owner[number], Read, Name, Depth>
    : string extends keyof Owner
      ? Unresolved<Owner[string & keyof Owner], Read, Name, Depth>
      : UnresolvedHeld<Owner, Read, Name, Depth>

/** What a container holds, or a function returns, goes by its owner's name, not by a method's such as `get`. */
type UnresolvedHeld<Owner, Read, Name, Depth extends List> = Owner extends ReadonlyMap<unknown, infer Held>
  ? Unresolved<Held, Read, Name, Depth> | UnresolvedFields<Owner, Exclude<Read, keyof Map<never, never>>, Read, Depth>
  : Owner extends ReadonlySet<infer Held>
    ? Unresolved<Held, Read, Name, Depth> | UnresolvedFields<Owner, Exclude<Read, keyof Set<never>>, Read, Depth>
    : Owner extends PromiseLike<infer Held> | ((...args: never[]) => infer Held)
      ? Unresolved<Held, Read, Name, Depth> | UnresolvedFields<Owner, Exclude<Read, keyof Promise<never>>, Read, Depth>
      : UnresolvedFields<Owner, Read, Read, Depth>

type UnresolvedFields<Owner, Followed, Read, Depth extends List> = {
  [Key in keyof Owner & Followed & string]: Unresolved<Owner[Key], Read, Key, Depth>
}[keyof Owner & Followed & string]

type TypeVerdict<Names, Id extends number> = [Names] extends [never] ? true : `probe#${Id}` | `.${Names & string}`

/** The probe for a type in the front matter. The name of the whole type is empty. */
export type TypeProbe<Expected, Read, Id extends number> = (
  verdict: TypeVerdict<Unresolved<Expected, Read, ''>, Id>
) => void

/** The generated code has these as `__probes`. */
export interface Probes {
  /** `owner.key` */
  field<Owner, Key extends string, Id extends number> (
    owner: Owner, key: Key, id: Id, verdict: FieldVerdict<Owner, Key, Id>
  ): Field<Owner, Key>
  /** `value === literal` */
  equals<Value, const Literal, Id extends number> (
    value: Value, literal: Literal, id: Id, verdict: ValueVerdict<Exclude<Value, Absent>, Literal, Id>
  ): Value
  /** `value == 'literal'`, which converts all but text. */
  looselyEquals<Value, const Literal, Id extends number> (
    value: Value, literal: Literal, id: Id,
    verdict: [Value] extends [string | Absent] ? ValueVerdict<Exclude<Value, Absent>, Literal, Id> : true
  ): Value
  /** `??`, `||` and `? :`. For those, tsc would drop the side that has more fields. */
  either<First, Second> (first: First, second: Second, test?: unknown): First | Second
  /** An array literal, for the same reason. */
  list<Items extends unknown[]> (...items: Items): Items
  /** Keeps tsc from narrowing a variable. */
  same<Value> (value: Value): Value
  /** A value about which nothing is known. It must do as an index, which `unknown` does not. */
  forget (...values: unknown[]): any // eslint-disable-line @typescript-eslint/no-explicit-any
  /** The `it` of a partial or a layout. */
  inherit<It, Data> (it: It, data: Data): Inherited<It, Data>
}
