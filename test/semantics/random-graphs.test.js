// Random projects must print the same from Volt as on Node.
// SEED and RUNS choose the projects, MODE is a regular expression for the modes, and SHOW=1 prints the bundles.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { createProject } from '../support/project.js'
import { BUILD_MODES, openBuild, openDev, runUnbundled, sharesModules } from './modes.js'
import { createGraph, reaches } from './random/graph.js'
import { sketch } from './random/sketch.js'
import { sourcesOf } from './random/sources.js'

const seed = Number(process.env.SEED ?? 1)
const numRuns = Number(process.env.RUNS ?? 40)
const modes = [...Object.keys(BUILD_MODES), 'dev'].filter((mode) =>
  new RegExp(process.env.MODE ?? '').test(mode),
)

function sessionsOf({ entries }) {
  const files = entries.map(({ file }) => file)
  const alone = files.map((file) => [file])
  return files.length > 1 ? [...alone, files, files.toReversed()] : alone
}

/** Where modules await, siblings may interleave in any way, but each still follows what it imports. */
function assertImportsRanFirst({ modules }, lines) {
  const positionOf = ({ id }) => lines.findIndex((line) => line.startsWith(`${id} ran`))
  for (const module of modules.filter((each) => !each.commonJs && positionOf(each) >= 0)) {
    for (const { target } of module.edges.filter((edge) => !reaches(edge.target, module))) {
      assert.ok(
        positionOf(target) < positionOf(module),
        `${module.id} ran before ${target.id}:\n${lines.join('\n')}`,
      )
    }
  }
}

function comparable(graph, lines) {
  const kept = lines.filter((line) => graph.hasPlainExports || !line.startsWith('export '))
  return graph.interleaves ? kept.sort() : kept
}

const configOf = ({ entries, chunks }) => ({ entry: entries.map(({ file }) => file), chunks })

async function checkMode(graph, project, expected, mode) {
  const config = { ...configOf(graph), ...BUILD_MODES[mode], outdir: `dist/${mode}` }
  if (!sharesModules(config)) delete config.chunks
  const { run, close, scripts } = await (mode === 'dev' ? openDev : openBuild)(project, config)
  try {
    for (const { session, lines } of expected) {
      if (session.length > 1 && !sharesModules(config)) continue
      const actual = await run(session)
      const report = [
        `In ${mode} mode, ${session.join(' then ')} printed:`,
        ...actual,
        '',
        'Node printed:',
        ...lines,
      ]
      if (process.env.SHOW) for (const file in scripts) report.push(`----- ${file}`, scripts[file])
      assert.deepEqual(comparable(graph, actual), comparable(graph, lines), report.join('\n'))
      if (graph.interleaves) assertImportsRanFirst(graph, actual)
    }
  } finally {
    await close?.()
  }
}

async function checkGraph(graph) {
  const project = createProject(sourcesOf(graph))
  try {
    const expected = []
    for (const session of sessionsOf(graph)) {
      const lines = await runUnbundled(project, session)
      assert.ok(
        !lines.some((line) => line.startsWith('uncaught:')),
        `The project is invalid:\n${lines.join('\n')}`,
      )
      expected.push({ session, lines })
    }
    for (const mode of modes) await checkMode(graph, project, expected, mode)
  } finally {
    project.remove('.')
  }
}

test(`${numRuns} random projects from seed ${seed} behave as on Node`, async () => {
  assert.ok(modes.length > 0, `MODE=${process.env.MODE} names no mode`)
  // Most ways to shrink a sketch leave its project as it was, so each project is only checked once.
  const outcomes = new Map()
  const property = fc.asyncProperty(sketch, (drawn) => {
    const graph = createGraph(drawn)
    const key = JSON.stringify([configOf(graph), sourcesOf(graph)])
    if (!outcomes.has(key)) outcomes.set(key, checkGraph(graph))
    return outcomes.get(key)
  })
  const { failed, counterexample, errorInstance, numRuns: ran } = await fc.check(property, { seed, numRuns })
  if (!failed) return
  const graph = createGraph(counterexample[0])
  const files = Object.entries(sourcesOf(graph)).map(([file, code]) => `----- ${file}\n${code}`)
  const cause = errorInstance instanceof assert.AssertionError ? errorInstance.message : errorInstance.stack
  assert.fail([`Run ${ran} shrinks to ${JSON.stringify(configOf(graph))}`, ...files, '', cause].join('\n'))
})
