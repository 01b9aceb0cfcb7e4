// What tree shaking drops must never have been seen. SEED and RUNS choose the programs, which are built many at a time.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { createProject } from '../support/project.js'
import { BUILD_MODES, openBuild, runUnbundled } from './modes.js'
import { effectSources, effectsSketch } from './random/effects.js'

const seed = Number(process.env.SEED ?? 1)
const numRuns = Number(process.env.RUNS ?? 12)
const PROGRAMS_AT_ONCE = 40

/** Each program gets a folder, and a line that says where it starts. */
function filesOf(sketches) {
  const files = { 'package.json': '{ "type": "module" }', 'main.js': '' }
  sketches.forEach((sketch, index) => {
    for (const [file, code] of Object.entries(effectSources(sketch))) files[`${index}/${file}`] = code
    files[`${index}/start.js`] = `console.log('program ${index}')`
    files['main.js'] += `import './${index}/start.js'\nimport './${index}/main.js'\n`
  })
  return files
}

const byProgram = (lines) =>
  lines
    .join('\n')
    .split(/^program \d+\n?/m)
    .slice(1)

test(`${numRuns * PROGRAMS_AT_ONCE} random programs from seed ${seed} print as on Node`, async () => {
  const sketches = fc.sample(effectsSketch, { seed, numRuns: numRuns * PROGRAMS_AT_ONCE })
  let [written, kept] = [0, 0]
  for (let start = 0; start < sketches.length; start += PROGRAMS_AT_ONCE) {
    const batch = sketches.slice(start, start + PROGRAMS_AT_ONCE)
    const files = filesOf(batch)
    const project = createProject(files)
    const expected = await runUnbundled(project, ['main.js'])
    assert.ok(
      !expected.some((line) => line.startsWith('uncaught:')),
      `A program is invalid: ${expected.slice(-3)}`,
    )
    for (const mode of ['plain', 'minified']) {
      const { run, scripts } = await openBuild(project, {
        ...BUILD_MODES[mode],
        entry: ['main.js'],
        outdir: mode,
      })
      const actual = byProgram(await run(['main.js']))
      byProgram(expected).forEach((printed, index) => {
        const sources = Object.entries(effectSources(batch[index])).map(
          ([file, code]) => `----- ${file}\n${code}`,
        )
        assert.equal(
          actual[index],
          printed,
          [`In ${mode} mode it printed`, actual[index], 'and on Node', printed, ...sources].join('\n'),
        )
      })
      const namesIn = (texts) =>
        Object.values(texts)
          .join('\n')
          .match(/(?:const|let|var|class|function) x\d/g).length
      if (mode === 'plain') [written, kept] = [written + namesIn(files), kept + namesIn(scripts)]
    }
    project.remove('.')
  }
  assert.ok(kept < written * 0.6, `Shaking kept ${kept} of ${written} declarations`)
})
