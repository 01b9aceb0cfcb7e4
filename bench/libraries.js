// A few names from each of many libraries, built by Volt and by Vite. Each output has to run, and then counts by its size.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../scripts/run.js'
import { outdirOf, sizesOf } from './builds.js'
import { withPage } from './checks.js'
import { printTable } from './report.js'
import { installPackages } from './tools.js'

const folder = join(repository, 'bench/libraries')
const PATIENCE = 5000

/** Where Volt is larger on purpose. */
const NOTES = {
  d3: 'Vite drops d3-transition, so its output throws',
}

/** Whether the page comes to show the text that the program's first line names. */
async function runs(page, program, outdir) {
  const [, text] = /^\/\/ Shows: (.*)/.exec(readFileSync(join(folder, 'programs', program), 'utf8'))
  const scripts = readdirSync(join(outdir, 'assets')).filter((file) => file.endsWith('.js'))
  const name = program.replace(/\.\w+$/, '')
  const entry = scripts.find((file) => new RegExp(`^${name}-[\\w-]{8}\\.js$`).test(file))
  await page.unrouteAll()
  await page.route('**/*', (route) => {
    const { pathname } = new URL(route.request().url())
    const body = `<body><script type="module" src="/assets/${entry}"></script>`
    return route.fulfill(
      pathname === '/' ? { body, contentType: 'text/html' } : { path: join(outdir, pathname) },
    )
  })
  await page.goto('http://localhost/')
  const shown = page.waitForFunction((wanted) => document.body.textContent.includes(wanted), text, {
    timeout: PATIENCE,
  })
  return shown.then(Boolean, () => false)
}

function build(tool, program) {
  const outdir = join(repository, 'bench/.inputs/libraries', outdirOf(tool))
  rmSync(outdir, { recursive: true, force: true })
  const [command, ...args] = tool.build({}, outdir)
  execFileSync(command, args, { cwd: folder, env: { ...process.env, PROGRAM: program }, stdio: 'pipe' })
  return outdir
}

export async function measureLibraries(volt, vite) {
  installPackages(folder)
  const rows = []
  await withPage(async (page) => {
    page.removeAllListeners('pageerror')
    for (const program of readdirSync(join(folder, 'programs'))) {
      const name = program.replace(/\.\w+$/, '')
      const [ours, theirs] = [build(volt, program), build(vite, program)]
      if (!(await runs(page, program, ours))) throw new Error(`Volt's build of ${program} does not run`)
      const note = NOTES[name] ?? ((await runs(page, program, theirs)) ? '' : "Vite's output does not run")
      rows.push({ name, ours: sizesOf(ours), theirs: sizesOf(theirs), note })
    }
  })
  const sumOf = (side) => ({
    size: rows.reduce((sum, row) => sum + row[side].size, 0),
    licences: rows.reduce((sum, row) => sum + row[side].licences, 0),
  })
  const bytes = (count) => count.toLocaleString('en')
  printTable(
    ['Library, in bytes', 'Volt', 'Vite', 'Ratio', "Volt's licence comments", ''],
    [...rows, { name: 'All', ours: sumOf('ours'), theirs: sumOf('theirs'), note: '' }].map(
      ({ name, ours, theirs, note }) => {
        const ratio = ours.size / theirs.size
        return [
          name,
          bytes(ours.size),
          bytes(theirs.size),
          `${ratio > 1.01 ? 'over: ' : ''}${ratio.toFixed(3)}×`,
          bytes(ours.licences),
          note,
        ]
      },
    ),
  )
}
