// The projects that are timed. `node bench/inputs/inputs.js [name...]` only generates them.
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { repository } from '../../scripts/run.js'
import { dashboard, editedWidget, WIDGETS_ON_FIRST_PAGE } from './dashboards.js'
import { componentsApp, editedFile, ICONS_PER_ROUTE, PACKAGE, routesApp } from './react-apps.js'

const COPIES_OF_THREE = 10

/** The files below a folder of the repository, as `{ path: contents }`. */
export function readFolder(folder, isWanted = () => true) {
  const paths = readdirSync(join(repository, folder), { recursive: true }).filter(
    (path) => /\.\w+$/.test(path) && isWanted(path),
  )
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(repository, folder, path))]))
}

function threeCopies() {
  const source = Object.entries(readFolder('node_modules/three/src'))
  const files = scriptProject('src/index.js', { 'src/index.js': '' })
  for (let copy = 1; copy <= COPIES_OF_THREE; copy++) {
    files['src/index.js'] += `export * as copy${copy} from './copy${copy}/Three.js'\n`
    for (const [path, contents] of source) files[`src/copy${copy}/${path}`] = contents
  }
  return files
}

/** The demo as `npm start` builds it, with a Vite config that does the same. */
function demo() {
  const isSource = (path) => !/^(dist|node_modules|\.volt)\b/.test(path)
  return {
    ...readFolder('fixtures/demo', isSource),
    'package.json': PACKAGE,
    // Tailwind scans all that is not ignored, and the repository ignores the whole of this folder.
    '.git/HEAD': '',
    '.gitignore': 'dist-*\nnode_modules\n',
    'volt.config.js': `import { markdown } from './markdown-plugin.ts'

export default { aliases: { '@': 'src' }, external: ['sparks'], plugins: [markdown()] }
`,
    'vite.config.js': `import tailwind from '@tailwindcss/vite'
import vue from '@vitejs/plugin-vue'
import { markdown } from './markdown-plugin.ts'

export default {
  plugins: [markdown(), vue(), tailwind()],
  resolve: { alias: { '@': import.meta.dirname + '/src' } },
  build: { sourcemap: true, reportCompressedSize: false, rolldownOptions: { external: ['sparks'] } },
}
`,
  }
}

/** A project of one script, for Volt and Vite. */
export function scriptProject(entry, files) {
  return {
    ...files,
    'package.json': PACKAGE,
    'volt.config.js': `export default { entry: '${entry}' }\n`,
    'vite.config.js': `export default {
  build: {
    sourcemap: true,
    reportCompressedSize: false,
    rolldownOptions: { input: '${entry}', preserveEntrySignatures: 'strict' },
  },
}
`,
  }
}

const components = (count) => ({
  entry: 'src/index.jsx',
  shows: ['path', count],
  edited: editedFile(count),
  files: () => componentsApp(count),
})
const routes = (count) => ({
  entry: 'src/index.jsx',
  shows: ['path', ICONS_PER_ROUTE],
  files: () => routesApp(count),
})

const app = (framework) => ({
  shows: ['[data-widget]', WIDGETS_ON_FIRST_PAGE],
  edited: editedWidget(framework),
  route: editedWidget(framework).replace('widgets/Widget0', 'pages/Page7'),
  stylesheet: 'src/app.css',
  files: () => dashboard(framework),
})

/** `shows` is a selector with the number of its matches on the first page, and `edited` the file that benchmarks change. */
const INPUTS = {
  'vue-app': app('vue'),
  'svelte-app': app('svelte'),
  'react-app': app('react'),
  'components-1000': components(1000),
  'components-10000': components(10000),
  'routes-100': routes(100),
  'routes-1000': routes(1000),
  'three-10': { entry: 'src/index.js', copies: COPIES_OF_THREE, files: threeCopies },
  demo: { files: demo },
}

/** Writes `files` to bench/.inputs/<name>, unless just those are there already. */
export function writeInput(name, files) {
  const dir = join(repository, 'bench/.inputs', name)
  const hash = createHash('sha256')
  for (const [path, contents] of Object.entries(files)) hash.update(path).update(contents)
  const stamp = join(dir, `.generated-${hash.digest('hex').slice(0, 16)}`)
  if (existsSync(stamp)) return dir
  rmSync(dir, { recursive: true, force: true })
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(join(dir, path), contents)
  }
  writeFileSync(stamp, '')
  return dir
}

export function generateInput(name) {
  const { files, ...facts } = INPUTS[name]
  return { name, dir: writeInput(name, files()), ...facts }
}

let edits = 0

/** Changes the text that the page shows in `#marker`, and gives the new text. */
export function editMarker({ dir, edited }) {
  const text = `edit ${process.pid}-${++edits}`
  const file = join(dir, edited)
  writeFileSync(file, readFileSync(file, 'utf8').replace(/(?<=id="marker">)[^<]*/, text))
  return text
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(INPUTS)
  for (const name of names) console.log(generateInput(name).dir)
}
