// The types of a template's scope, as the generated code sees it. They come from the code that makes the real one.
import type { MessageView } from '../../../types/core.js'
import type { builtInHelpers } from '../../render/helpers/index.js'
import type { ResponseDraft } from '../../render/response-draft.js'

export type { Probes, TypeProbe } from './probe-types.js'

type Helpers = ReturnType<typeof builtInHelpers>
type NameIn<Signature> = Signature extends `${infer Name}(${string}` ? Name : never

/** `OmitThisParameter` would lose the type of the fallback. */
type RequestReader = <Fallback = never>(name: unknown, fallback?: Fallback) => string | Fallback
type Callable<Helper extends { run: unknown }> = Helper extends { reads: string }
  ? RequestReader
  : OmitThisParameter<Helper['run']>

type BuiltIns = { [Signature in keyof Helpers as NameIn<Signature>]: Callable<Helpers[Signature]> }

export type Scope<Json> = BuiltIns & {
  request: MessageView<Json>
  response: ResponseDraft
}

/** The scope of the code as it is written. A request that has no JSON is refused, so that needs no guard. */
export type PlainScope<Json> = Omit<Scope<Json>, 'request' | 'abort'> & {
  /** tsc takes it for the end of a branch only if `never` is written out. */
  abort: (...args: unknown[]) => never
  request: Omit<MessageView<Json>, 'json'> & { json: Json }
}

/** Any template may be a call's layout, and then has the page as `body`. */
export type WithBody<It> = unknown extends It ? Record<string, unknown> : It | { body: string }
