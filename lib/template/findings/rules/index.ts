import type { Rule, StoreRule } from '../rule.js'
import { addedText } from './added-text.js'
import { assignmentInCondition } from './assignment-in-condition.js'
import { badArgument } from './bad-argument.js'
import { bitwiseOperator } from './bitwise-operator.js'
import { bodyIsText } from './body-is-text.js'
import { malformedOutput, routedFragment, unfinishedOutput } from './broken-output.js'
import { constantCondition } from './constant-condition.js'
import { doubleEncoded } from './double-encoded.js'
import { ejsTag, unusedInclude, unusedValue } from './dropped-values.js'
import { escapedMarkup } from './escaped-markup.js'
import { forInList } from './for-in-list.js'
import { foreignTag } from './foreign-tag.js'
import { halfTag } from './half-tag.js'
import { ignoredKey, misspeltKey } from './ineffective-keys.js'
import { looseRoute } from './loose-route.js'
import { lostBlock } from './lost-block.js'
import { missingAwait } from './missing-await.js'
import { missingPlaceholder } from './missing-placeholder.js'
import { missingTemplate } from './missing-template.js'
import { missingTranslation } from './missing-translation.js'
import { misspeltData } from './misspelt-data.js'
import { misspeltField } from './misspelt-field.js'
import { misspeltHeader } from './misspelt-header.js'
import { noFormat } from './no-format.js'
import { printedFrontMatter } from './printed-front-matter.js'
import { repeatedAttribute } from './repeated-attribute.js'
import { uncalledFunction } from './uncalled-function.js'
import { unclosedHtml } from './unclosed-html.js'
import { undeclaredPrefix } from './undeclared-prefix.js'
import { unescapedAttribute } from './unescaped-attribute.js'
import { unescapedInput } from './unescaped-input.js'
import { unescapedType } from './unescaped-type.js'
import { unfilledString } from './unfilled-string.js'
import { unknownField } from './unknown-field.js'
import { unknownMeta } from './unknown-meta.js'
import { unknownName } from './unknown-name.js'
import { unknownParam } from './unknown-param.js'
import { unknownRule } from './unknown-rule.js'
import { untranslated } from './untranslated.js'
import { unusedBlock } from './unused-block.js'
import { wrongSource } from './wrong-source.js'
import { xpathInjection } from './xpath-injection.js'

const OF_TEMPLATES: ReadonlyArray<Rule | StoreRule> = [
  unknownName,
  unknownField,
  bodyIsText,
  missingTemplate,
  missingTranslation,
  malformedOutput,
  unfinishedOutput,
  misspeltKey,
  ejsTag,
  unescapedType,
  xpathInjection,
  unusedValue,
  unusedInclude,
  unusedBlock,
  escapedMarkup,
  unescapedInput,
  unescapedAttribute,
  halfTag,
  printedFrontMatter,
  ignoredKey,
  unknownMeta,
  unknownParam,
  looseRoute,
  missingPlaceholder,
  misspeltData,
  misspeltField,
  misspeltHeader,
  uncalledFunction,
  badArgument,
  assignmentInCondition,
  constantCondition,
  bitwiseOperator,
  unfilledString,
  forInList,
  missingAwait,
  routedFragment,
  repeatedAttribute,
  unclosedHtml,
  undeclaredPrefix,
  wrongSource,
  addedText,
  noFormat,
  doubleEncoded,
  foreignTag,
  lostBlock,
  untranslated
]

/** These are run by the check command, in tools/typecheck/. */
const OF_EXPECTS = [
  'expected-field', 'expected-value', 'expected-xml-name', 'expects-shape', 'expected-null', 'expected-xml-path'
]

export const RULES = [...OF_TEMPLATES, unknownRule([...OF_TEMPLATES.map(({ name }) => name), ...OF_EXPECTS])]
export const RULE_NAMES = [...RULES.map(({ name }) => name), ...OF_EXPECTS]
