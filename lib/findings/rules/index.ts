import type { Rule, StoreRule } from '../rule.js'
import { bodyIsText } from './body-is-text.js'
import { ejsTag } from './ejs-tag.js'
import { malformedOutput } from './malformed-output.js'
import { missingTemplate } from './missing-template.js'
import { missingTranslation } from './missing-translation.js'
import { misspeltKey } from './misspelt-key.js'
import { unescapedType } from './unescaped-type.js'
import { unfinishedOutput } from './unfinished-output.js'
import { unknownField } from './unknown-field.js'
import { unknownName } from './unknown-name.js'
import { unknownRule } from './unknown-rule.js'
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
  xpathInjection
]

/** In the order of the table in docs/checking.md. */
export const RULES = [...OF_TEMPLATES, unknownRule(OF_TEMPLATES.map(({ name }) => name))]
