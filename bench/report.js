// Collects figures, and prints their medians as Markdown tables.

const number = (value, digits = 0) =>
  value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits })

const COLUMNS = {
  time: ['Time', (value) => `${number(value)} ms`],
  memory: ['Memory', (value) => `${number(value / 1e6)} MB`],
  size: ['Output', (value) => `${number(value / 1e3, 1)} kB`],
  requests: ['Requests', number],
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2
}

export function printTable(head, rows) {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column].length)))
  const line = (cells) => cells.map((cell, column) => cell[column ? 'padStart' : 'padEnd'](widths[column]))
  const rule = widths.map((width, column) => (column ? ':' : '-').padStart(width, '-'))
  console.log(`\n${[head, rule, ...rows].map((row) => `| ${line(row).join(' | ')} |`).join('\n')}`)
}

export function createReport() {
  /** Lists of figures, by measurement and then by tool. */
  const samples = {}
  const printed = new Set()

  function figure(measurement, tool, kind) {
    const runs = samples[measurement]?.[tool]
    return runs && kind in runs[0] ? median(runs.map((figures) => figures[kind])) : undefined
  }

  function printMeasurement(measurement) {
    const tools = Object.keys(samples[measurement])
    const kinds = Object.keys(samples[measurement][tools[0]][0])
    const cell = (tool, kind) => COLUMNS[kind][1](figure(measurement, tool, kind))
    const rows = tools.map((tool) => [tool, ...kinds.map((kind) => cell(tool, kind))])
    printTable([measurement, ...kinds.map((kind) => COLUMNS[kind][0])], rows)
  }

  /** Volt's figure as a multiple of the one that it is held against, or as it is if there is none. */
  function ratioOf({ measurement, kind, peer, base }, volt) {
    const against = peer || base ? figure(base ?? measurement, peer ?? volt, kind) : 1
    return figure(measurement, volt, kind) / against
  }

  return {
    record(measurement, tool, figures) {
      ;((samples[measurement] ??= {})[tool.name] ??= []).push(figures)
    },

    printNew() {
      for (const measurement of Object.keys(samples))
        if (!printed.has(measurement)) printMeasurement(measurement)
      for (const measurement of Object.keys(samples)) printed.add(measurement)
    },

    /** Prints each goal whose figures were measured. */
    printGoals(goals, volts) {
      const rows = goals
        .filter((goal) => !Number.isNaN(ratioOf(goal, volts[0])))
        .map((goal) => {
          const { measurement, kind, peer, base, limit } = goal
          const against = [peer, base].filter(Boolean).join(': ')
          const show = (ratio) => (against ? `${number(ratio, 2)}×` : number(ratio))
          const cells = volts
            .map((volt) => ((goal.only ?? volt) === volt ? ratioOf(goal, volt) : NaN))
            .map((ratio) => (Number.isNaN(ratio) ? '' : `${ratio > limit ? 'over: ' : ''}${show(ratio)}`))
          return [`${measurement}: ${COLUMNS[kind][0].toLowerCase()}`, against, show(limit), ...cells]
        })
      if (rows.length > 0) printTable(['Goal', 'Against', 'At most', ...volts], rows)
    },
  }
}
