export interface Table {
  title: string
  rows: Array<Record<string, string | number>>
}

export function median (values: readonly number[]): number {
  return quantile(values, 0.5)
}

/** Where the true median lies, with 95% confidence, by the ranks of the values. */
export function medianInterval (values: readonly number[]): number[] {
  const reach = Math.min(0.98 / Math.sqrt(values.length), 0.5)
  return [quantile(values, 0.5 - reach), quantile(values, 0.5 + reach)]
}

function quantile (values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b)
  const at = (sorted.length - 1) * share
  return (sorted[Math.floor(at)] + sorted[Math.ceil(at)]) / 2
}

/** To three significant digits. */
export function round (value: number): number {
  return Number(value.toPrecision(3))
}

export function ratioToHandWritten ({ rows }: Table, load: string, contender: string): number {
  const found = rows.find((row) => row.load === load && row.of === contender && row.over === 'hand-written')
  if (found === undefined) throw new Error(`The run did not measure "${contender}" under the load "${load}"`)
  return Number(found.ratio)
}

function toCell (value: string | number = ''): string {
  return value.toLocaleString('en', { maximumFractionDigits: 3 })
}

export function toMarkdown ({ rows }: Table): string {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))]
  const body = rows.map((row) => columns.map((column) => toCell(row[column])))
  const lines = [columns, columns.map(() => '---'), ...body]
  return lines.map((line) => `| ${line.join(' | ')} |`).join('\n')
}
