// The names of an app's templates and their data, once the `types` command has declared them.
declare global {
  namespace FastifyRenderRequest {
    /** Each name of a template, with the data that it takes. The `types` command fills it. */
    interface Templates {}
    /** `types --locals` gives it `locals`: the names of the fields that the option of that name provides. */
    interface Settings {}
  }
}

type Declared = FastifyRenderRequest.Templates
type Nothing = Record<never, never>

/** Until the app has named them, any field may come from `locals`. */
type Locals = FastifyRenderRequest.Settings extends { locals: infer Names } ? Names : PropertyKey

type WithoutLocals<Data> = Data extends unknown
  ? Partial<Data> & { [Key in keyof Data as Exclude<Key, Locals>]: Data[Key] }
  : never

type DataOf<Name> = [Name] extends [keyof Declared] ? Declared[Name] : object

type Arguments<Data, Options> = Nothing extends Data
  ? [data?: Data, options?: Options]
  : [data: Data, options?: Options]

/** A declared name. One that is worked out at run time passes as it is. */
export type TemplateName<Name extends string> = [keyof Declared] extends [never]
  ? string
  : Name extends keyof Declared ? Name : Nothing extends Record<Name, true> ? Name : keyof Declared

/** The arguments after the name. */
export type CallArguments<Name, Options> = [keyof Declared] extends [never]
  ? Arguments<object, Options>
  : Arguments<DataOf<Name>, Options>

/** The same for a reply, to whose data the `locals` option adds. */
export type ReplyArguments<Name, Options> = [keyof Declared] extends [never]
  ? Arguments<object, Options>
  : Arguments<object & WithoutLocals<DataOf<Name>>, Options>
