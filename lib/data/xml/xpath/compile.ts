import { Memo } from '../../../base/memo.js'
import { rewriteDates } from './dates.js'
import { planDownward, type DownwardQuery } from './downward-plan.js'
import { assertSupported } from './problems.js'
import { rewriteNames } from './rewrite-names.js'
import { rewriteSorting } from './rewrite-sorting.js'
import { fill, parse, type XPathAst } from './syntax-tree.js'

/** fontoxpath never forgets what it has compiled, and a template may build its expressions in a loop. */
const MAX_KEPT = 1000

export interface Query {
  /** The prefixes in its names. */
  prefixes: string[]
  /** Set if it can be answered without fontoxpath. */
  downward: DownwardQuery | undefined
  /** For fontoxpath. */
  module: XPathAst
  /** Whether fontoxpath may keep its compiled form. */
  isKept: boolean
}

const forFirst = new Memo<Query>()
const forAll = new Memo<Query>()
let compiledCount = 0

export function compileXPath (expression: string, firstOnly: boolean): Query {
  const queries = firstOnly ? forFirst : forAll
  return queries.get(expression) ?? queries.keep(expression, compile(expression, firstOnly))
}

function compile (expression: string, firstOnly: boolean): Query {
  const body = parse(expression)
  assertSupported(body)
  const downward = planDownward(body.children[0])
  const prefixes = [...rewriteNames(body)]
  rewriteSorting(body)
  if (firstOnly) body.append(fill('($_)[1]', body.children[0]))
  rewriteDates(body)
  const mainModule = body.parentElement!
  return { prefixes, downward, module: mainModule.parentElement!, isKept: ++compiledCount <= MAX_KEPT }
}
