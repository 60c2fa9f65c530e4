// The types of a template's scope, as the generated code sees it. They come from the code that makes the real one.
import type { MessageView } from '../../../types/core.js'
import type { contextualHelpers, plainHelpers } from '../../render/helpers/index.js'
import type { composition } from '../../render/helpers/composition.js'
import type { ResponseDraft } from '../../render/response-draft.js'

export type { Probes, TypeProbe } from './probe-types.js'

type Bound<Helpers> = { [Name in keyof Helpers]: OmitThisParameter<Helpers[Name]> }
type BuiltIn = ReturnType<typeof plainHelpers> & Bound<typeof contextualHelpers & typeof composition>

type RequestValue = <Fallback = never>(name: unknown, fallback?: Fallback) => string | Fallback

/** These give back what they are given, which their own signatures do not say. */
interface PassingOn {
  defaultTo<Value, Fallback> (value: Value, fallback: Fallback): Value | Fallback
  required<Value> (value: Value, label?: unknown): Value
  tern<Yes, No = undefined> (test: unknown, yes: Yes, no?: No): Yes | No
  header: RequestValue
  query: RequestValue
  form: RequestValue
  cookie: RequestValue
}

export type Scope<Json> = Omit<BuiltIn, keyof PassingOn> & PassingOn & {
  request: MessageView<Json>
  response: ResponseDraft
}

/** Any template may be a call's layout, and then has the page as `body`. */
export type WithBody<It> = unknown extends It ? Record<string, unknown> : It | { body: string }
