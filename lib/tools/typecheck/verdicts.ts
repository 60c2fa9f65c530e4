// Keeps track of the probes in the generated code, and turns those that tsc refuses into findings.
import { nearest } from '../../base/nearest.js'
import { didYouMean, type Finding, type Wording } from '../../template/findings/finding.js'
import type { Range } from '../../template/source-text.js'
import type { Template } from '../../template/template.js'
import type { Diagnostic } from './tsc.js'

/** A place in a template that reads a field, or compares with a literal. */
export interface Site {
  template: Template
  range: Range
  rule: 'expected-field' | 'expected-value'
  /** The field's name, or the literal. */
  subject: string | number | boolean
  /** What has the field, or is compared, as the template writes it. */
  owner: string
  /** Whether the template knows that the field may be missing. */
  isOptional?: boolean
}

/** What tsc knows at a probe that it has refused. */
export interface Verdict {
  /** The fields, or the possible texts. */
  names: string[]
  /** What else the value may be, such as "a number". */
  kinds: string[]
  isSampled: boolean
  isInherited: boolean
}

/** A member of each object of a sample, by which a verdict tells it from a declared type. */
export const SAMPLE_MARK = "'?sampled': never"
/** The id of a probe that must be refused. If it is not, tsc has not got as far as the types. */
export const CONTROL_PROBE = 0
/** The id for a probe whose verdict does not count. */
export const MUTED_PROBE = 1

const MAX_CHOICES = 6
const ARGUMENT_MISMATCH = 2345
const STRING_TYPE = /"((?:[^"\\]|\\.)*)"/g

export class Sites {
  /** A function or a partial is copied to each place that uses it, so one site may have many probes. */
  readonly #probes = new Map<string, { site: Site, ids: number[] }>()
  #lastId = MUTED_PROBE

  /** Gives the id for a new probe. */
  add (site: Site): number {
    const key = JSON.stringify([site.template.name, site.range, site.rule, site.subject])
    const entry = this.#probes.get(key) ?? { site, ids: [] }
    entry.ids.push(this.nextId())
    this.#probes.set(key, entry)
    return this.#lastId
  }

  /** Gives the id for a probe that has no site. */
  nextId (): number {
    return ++this.#lastId
  }

  /** The fields that the owner of `field` has, by any of its probes. */
  fieldsBeside (field: string, verdicts: ReadonlyMap<number, Verdict>): string[] {
    const probes = [...this.#probes.values()].filter(({ site }) => site.subject === field)
    return [...new Set(probes.flatMap(({ ids }) => ids.flatMap((id) => verdicts.get(id)?.names ?? [])))]
  }

  /** What any one use of a function or a partial knows is known. */
  findings (verdicts: ReadonlyMap<number, Verdict>): Finding[] {
    return [...this.#probes.values()].flatMap(({ site, ids }) => {
      const wordings = ids.map((id) => verdicts.has(id) ? wordingFor(site, verdicts.get(id) as Verdict) : undefined)
      const [wording] = wordings
      if (wording === undefined || wordings.includes(undefined)) return []
      return { template: site.template, range: site.range, rule: site.rule, severity: 'error', ...wording }
    })
  }
}

/** The verdicts by the ids of their probes. Only the strings in a message count, and none of tsc's own words. */
export function readVerdicts (diagnostics: readonly Diagnostic[]): Map<number, Verdict> {
  const verdicts = new Map<number, Verdict>()
  for (const { message } of diagnostics.filter(({ code }) => code === ARGUMENT_MISMATCH)) {
    const strings = [...message.matchAll(STRING_TYPE)].map(([, text]) => unescape(text))
    const after = (prefix: string): string[] => {
      return strings.filter((text) => text.startsWith(prefix)).map((text) => text.slice(prefix.length))
    }
    const [id] = after('probe#')
    if (id === undefined) continue
    const marks = after('.?')
    verdicts.set(Number(id), {
      names: after('.').filter((name) => !name.startsWith('?')).sort(),
      kinds: after(':').sort(),
      isSampled: marks.includes('sampled'),
      isInherited: marks.includes('inherited')
    })
  }
  return verdicts
}

function unescape (text: string): string {
  try {
    return JSON.parse(`"${text}"`) as string
  } catch {
    // JSON lacks the escapes for some control characters.
    return text
  }
}

/** It gives nothing if the site is excused. */
function wordingFor ({ rule, subject, owner, isOptional }: Site, verdict: Verdict): Wording | undefined {
  const { names, kinds, isSampled, isInherited } = verdict
  const near = nearest(String(subject), names)

  if (rule === 'expected-value') {
    const problem = `${owner} is never ${JSON.stringify(subject)}`
    const choices = [...names.map((name) => `"${name}"`), ...kinds]
    if (near !== undefined || choices.length > MAX_CHOICES) return didYouMean(problem, near)
    return { message: `${problem}. It is ${choices.join(' or ')}` }
  }

  const problem = `${owner} has no field "${subject}"`
  if (near !== undefined) return didYouMean(problem, near)
  if (isInherited || (isOptional === true && isSampled)) return undefined
  if (kinds.length > 0) return { message: `${problem}. It is ${kinds.join(' or ')}` }
  return { message: isSampled ? `${problem}. If it may be missing, read it with ?. or ??` : problem }
}
