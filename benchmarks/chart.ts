import { ratioToHandWritten, type Table } from './report.js'

const SERIES = { plugin: '#1f6feb', 'plugin, currentRequest off': '#79b8ff', '@fastify/view': '#d98e32' }
const [LEFT, TOP, UNIT, BAR, GROUP, WIDTH] = [110, 70, 240, 13, 56, 720]
const TEXT_STYLE = 'font-family="sans-serif" font-size="13" fill="#24292f"'

/** Bars of throughput per CPU second, as a share of the hand-written handler's. */
export function drawChart (ratios: Table): string {
  // Only the headline loads have all the contenders.
  const loads = ratios.rows.filter((row) => row.of === '@fastify/view').map((row) => String(row.load))
  const bottom = TOP + loads.length * GROUP

  const legend = Object.entries(SERIES).map(([name, colour], i) => {
    const x = LEFT + [0, 90, 290][i]
    return `<rect x="${x}" y="38" width="12" height="12" fill="${colour}"/><text x="${x + 17}" y="48">${name}</text>`
  })
  const groups = loads.flatMap((load, row) => [
    `<text x="${LEFT - 10}" y="${TOP + row * GROUP + 25}" text-anchor="end">${load}</text>`,
    ...Object.entries(SERIES).map(([name, colour], i) => {
      const [ratio, y] = [ratioToHandWritten(ratios, load, name), TOP + row * GROUP + i * (BAR + 1)]
      return `<rect x="${LEFT}" y="${y}" width="${Math.round(ratio * UNIT)}" height="${BAR}" fill="${colour}"/>` +
        `<text x="${WIDTH - 16}" y="${y + 11}" text-anchor="end" font-size="11">${ratio.toFixed(2)}</text>`
    })
  ])
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 25}" ${TEXT_STYLE}>
<rect width="100%" height="100%" fill="#fff"/>
<text x="${LEFT}" y="24" font-weight="bold">Requests per CPU second, relative to a hand-written handler</text>
${[...legend, ...groups].join('\n')}
<path d="M${LEFT + UNIT} ${TOP - 8}V${bottom - 4}" stroke="#24292f" stroke-dasharray="4 3"/>
<text x="${LEFT + UNIT}" y="${bottom + 12}" text-anchor="middle">hand-written = 1</text>
</svg>
`
}
