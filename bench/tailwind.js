// Times Tailwind once it is loaded: a whole build of 100 templates, and a rebuild with one new class.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { renderStyles } from '../lib/src/css/render-styles.js'
import { openProject } from '../lib/src/project/open-project.js'
import { median } from './report.js'

const TEMPLATES = 100
const WARM_UPS = 5
const RUNS = 21
const COLORS = ['slate', 'red', 'amber', 'emerald', 'sky', 'violet', 'rose']

function template(index) {
  const sections = Array.from({ length: 20 }, (_, row) => {
    const color = COLORS[(index + row) % COLORS.length]
    const size = ((index * 7 + row) % 12) + 1
    return `<section class="flex items-center gap-${size} p-${size} md:mt-${size} rounded-lg bg-${color}-100">
  <h2 class={["text-lg font-semibold text-${color}-900", @open && "hover:bg-${color}-200"]}>{@title}</h2>
</section>`
  })
  return sections.join('\n')
}

async function medianTime(prepare) {
  const times = []
  for (let run = 0; run < WARM_UPS + RUNS; run++) {
    const { work, expected } = await prepare(run)
    const start = performance.now()
    const css = await work()
    times.push(performance.now() - start)
    if (!css.includes(expected)) throw new Error(`The stylesheet lacks ${expected}`)
  }
  return median(times.slice(WARM_UPS))
}

/** Gives the function that makes the stylesheet as the command does: a build minifies and maps it. */
async function open(cwd, command) {
  const pipeline = await openProject({ command, cwd, inline: { entry: 'app.css' } })
  const { config } = pipeline
  const isBuild = command === 'build'
  return async () => {
    const { style } = await pipeline.load(config.entries[0].path)
    return (await renderStyles([style], { config, minify: isBuild, sourcemap: isBuild })).code
  }
}

const dir = mkdtempSync(join(realpathSync(tmpdir()), 'volt-tailwind-'))
try {
  const write = (index, extra = '') =>
    writeFileSync(join(dir, `lib/${index}.html.heex`), template(index) + extra)
  mkdirSync(join(dir, 'lib'))
  writeFileSync(join(dir, 'app.css'), '@import "tailwindcss";')
  for (let index = 0; index < TEMPLATES; index++) write(index)

  const whole = await medianTime(async () => ({ work: await open(dir, 'build'), expected: '.bg-sky-100' }))
  const rebuild = await open(dir, 'dev')
  await rebuild()
  const newClass = await medianTime((run) => {
    write(run, `<p class="z-${run}">`)
    return { work: rebuild, expected: `.z-${run} ` }
  })
  console.log(`
| Tailwind, ${TEMPLATES} templates | Time | Goal |
| --- | ---: | ---: |
| Whole build, minified with a map | ${whole.toFixed(1)} ms | about 40 ms |
| A new class in dev | ${newClass.toFixed(1)} ms | under 10 ms |`)
} finally {
  rmSync(dir, { recursive: true })
}
