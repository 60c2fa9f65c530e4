import type { Template } from '../../template/template.js'

/** Something that `expects` has brought to light. */
export interface Report {
  template: Template
  line: number
  message: string
  severity: 'error' | 'warning' | 'note'
  /** A fault in a sample or a type has none, and cannot be allowed. */
  rule?: 'expected-field' | 'expected-value' | 'expected-xml-name' | 'expects-shape'
}
