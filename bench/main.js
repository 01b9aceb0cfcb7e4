// Times Volt beside its peers. `npm run bench -- --help` lists the cases.
import { availableParallelism, cpus, totalmem } from 'node:os'
import { parseArgs } from 'node:util'
import { run } from '../scripts/run.js'
import { measureBuilds } from './builds.js'
import { measureDeploys } from './deploys.js'
import { measureDev } from './dev-servers.js'
import { GOALS } from './goals.js'
import { generateInput } from './inputs/inputs.js'
import { generateExtremeInputs } from './inputs/scripts.js'
import { measureLibraries } from './libraries.js'
import { createReport } from './report.js'
import { bundlers, prepareTools, vite, viteBundled, volts } from './tools.js'
import { measureLongLives, measureWatch } from './watching.js'

const BUILD_RUNS = 5
const DEV_RUNS = 3
const MANY_EDITS = 1000

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string' },
    'no-exe': { type: 'boolean' },
    'no-node': { type: 'boolean' },
    other: { type: 'string' },
    'no-peers': { type: 'boolean' },
    slow: { type: 'boolean' },
    help: { type: 'boolean' },
  },
})
const setup = { withExecutable: !flags['no-exe'], withNode: !flags['no-node'], other: flags.other }
const ours = volts(setup)
const report = createReport()
const beside = (peers) => (flags['no-peers'] ? ours : [...ours, ...peers])
const plan = (runs) => ({ runs: Number(flags.runs ?? runs), record: report.record })

const builds = (name, peers = [vite, ...bundlers]) =>
  measureBuilds(generateInput(name), beside(peers), plan(BUILD_RUNS))
const dev = (name, peers) => measureDev(generateInput(name), beside(peers), plan(DEV_RUNS))

async function measureExtremes() {
  for (const input of generateExtremeInputs()) await measureBuilds(input, ours, plan(1))
}

const APPS = ['vue-app', 'svelte-app', 'react-app']
const watchers = bundlers.filter(({ watch }) => watch)

const CASES = {
  ...Object.fromEntries(APPS.map((name) => [name, () => builds(name, [vite])])),
  ...Object.fromEntries(APPS.map((name) => [`dev-${name}`, () => dev(name, [vite, viteBundled])])),
  'components-1000': builds,
  'components-10000': builds,
  'three-10': builds,
  'routes-100': builds,
  'routes-1000': builds,
  demo: (name) => builds(name, [vite]),
  'watch-10000': () => measureWatch(generateInput('components-10000'), beside(watchers), plan(1)),
  memory: () => measureLongLives(generateInput('components-1000'), ours[0], MANY_EDITS, plan(1)),
  'dev-1000': () => dev('components-1000', [vite, viteBundled]),
  'dev-10000': () => dev('components-10000', flags.slow ? [vite, viteBundled] : [viteBundled]),
  libraries: () => measureLibraries(ours[0], vite),
  deploys: () => measureDeploys(generateInput('vue-app'), [ours[0], vite], plan(1)),
  extremes: measureExtremes,
  tailwind: () => run(process.execPath, ['bench/tailwind.js']),
}

const USAGE = `npm run bench -- [case...] [options]

Cases (all by default): ${Object.keys(CASES).join(', ')}

  --runs N     Take the median of N runs (${BUILD_RUNS} for builds, ${DEV_RUNS} for dev)
  --no-exe     Leave out the executable, which is otherwise built first
  --no-node    Leave out Volt on Node
  --other PATH Time another executable of Volt as well
  --no-peers   Time only Volt
  --slow       Add Vite's unbundled dev server on 10,000 components, which takes minutes`

const isValid =
  positionals.every((name) => Object.hasOwn(CASES, name)) && /^[1-9]\d*$/.test(flags.runs ?? '1')
if (flags.help || !isValid) {
  console.log(USAGE)
  process.exit(isValid ? 0 : 2)
}

prepareTools(setup)
const memory = Math.round(totalmem() / 2 ** 30)
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${memory} GB, ${process.platform}, Node ${process.version}`,
)
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) {
  await CASES[name](name)
  report.printNew()
}
report.printGoals(
  GOALS,
  ours.map(({ name }) => name),
)
