// React apps of any size, as `{ path: contents }`. Every component draws an icon module of its own.

const CHILDREN = 9
const COMPONENTS_PER_ROUTE = 5
const SHARED_WIDGETS = 20

export const PACKAGE = '{ "private": true, "type": "module" }\n'

const page = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <title>Benchmark</title>
    <link rel="icon" href="data:," />
  </head>
  <body>
    <div id="root"></div>
    <script type="module" src="/src/index.jsx"></script>
  </body>
</html>
`

const iconComponent = `export function Icon({ icon }) {
  return (
    <svg
      width="16"
      height="16"
      viewBox={\`0 0 \${icon.width} \${icon.height}\`}
      dangerouslySetInnerHTML={{ __html: icon.body }}
    />
  )
}
`

const sharedFiles = (app) => ({
  'index.html': page,
  'package.json': PACKAGE,
  'node_modules/icons/package.json':
    '{ "name": "icons", "version": "1.0.0", "type": "module", "sideEffects": false }\n',
  'src/icon.jsx': iconComponent,
  'src/index.jsx': `import { createRoot } from 'react-dom/client'
import App from './${app}'

createRoot(document.getElementById('root')).render(<App />)
`,
  'vite.config.js': `import react from '@vitejs/plugin-react'

export default {
  plugins: [react()],
  experimental: { bundledDev: process.env.BUNDLED_DEV === '1' },
  build: { sourcemap: true, reportCompressedSize: false },
}
`,
  'volt.config.js': 'export default {}\n',
})

/** An icon of about the size of a Material one, which differs from every other. */
function iconModule(index) {
  let state = index + 1
  const coordinate = () => ((state = (state * 48271) % 2147483647) % 2400) / 100
  const curve = () => `q${coordinate()} ${coordinate()} ${coordinate()} ${coordinate()}`
  const outline = `M${coordinate()} ${coordinate()}${Array.from({ length: 12 }, curve).join('')}Z`
  return `const data = {
  width: 24,
  height: 24,
  body: '<path fill="currentColor" d="${outline}"/>',
}
export default data
`
}

const pathOf = (index) => `components/group${Math.floor(index / 100)}/Card${index}.jsx`

/** The last component is a leaf in every app. */
export const editedFile = (components) => `src/${pathOf(components - 1)}`

function addComponent(files, index, { children, isEdited }) {
  files[`node_modules/icons/icon${index}.js`] = iconModule(index)
  files[`src/${pathOf(index)}`] = [
    `import icon from 'icons/icon${index}.js'`,
    `import { Icon } from '../../icon.jsx'`,
    ...children.map((child) => `import Card${child} from '../../${pathOf(child)}'`),
    '',
    `export default function Card${index}() {`,
    '  return (',
    '    <div className="card">',
    '      <Icon icon={icon} />',
    ...(isEdited ? ['      <p id="marker">as generated</p>'] : []),
    ...children.map((child) => `      <Card${child} />`),
    '    </div>',
    '  )',
    '}',
    '',
  ].join('\n')
}

const range = (start, length) => Array.from({ length }, (_, offset) => start + offset)

/** One tree of `count` components, all on the first page. */
export function componentsApp(count) {
  const files = sharedFiles(pathOf(0))
  for (const index of range(0, count)) {
    const children = range(index * CHILDREN + 1, CHILDREN).filter((child) => child < count)
    addComponent(files, index, { children, isEdited: index === count - 1 })
  }
  return files
}

/** Lazy routes, each with components of its own and three of the widgets that routes share. */
export function routesApp(count) {
  const files = sharedFiles('router.jsx')
  for (const index of range(0, SHARED_WIDGETS)) addComponent(files, index, { children: [] })
  const routes = range(0, count).map((route) => {
    const first = SHARED_WIDGETS + route * COMPONENTS_PER_ROUTE
    const own = range(first + 1, COMPONENTS_PER_ROUTE - 1)
    const widgets = [0, 7, 13].map((step) => (route + step) % SHARED_WIDGETS)
    addComponent(files, first, { children: [...own, ...widgets] })
    for (const index of own) addComponent(files, index, { children: [] })
    return `  lazy(() => import('./${pathOf(first)}')),`
  })
  files['src/router.jsx'] = `import { lazy, Suspense } from 'react'

const routes = [
${routes.join('\n')}
]

export default function Router() {
  const Route = routes.at(Number(location.hash.slice(1) || -1))
  return (
    <Suspense>
      <Route />
    </Suspense>
  )
}
`
  return files
}

export const ICONS_PER_ROUTE = COMPONENTS_PER_ROUTE + 3
