// Which test files each suite runs, and on which runtime.
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseSync } from 'oxc-parser'
import picomatch from 'picomatch'
import { globSync } from 'tinyglobby'
import { repository } from '../run.js'

/** Of these, the fast suite takes the files that import nothing that opens a browser. */
const isQuick = picomatch([
  'test/{config,diagnostics,docs,files,plugins,script}/*',
  'test/api/in-memory.test.js',
  'test/cli/{build,usage}.test.js',
  'test/output/{bad-input,manifest,nothing-lost,source-maps}.test.js',
  'test/resolve/{explanations,files,packages,tsconfig}.test.js',
  'test/css/{imports,modules,urls}.test.js',
  'test/dev/{guards,serving}.test.js',
  'test/semantics/fixtures.test.js',
])

/** What `npm test` runs on Node as well: each command, the API, and the places where runtimes differ most. */
const isAlsoForNode = picomatch([
  'test/api/{in-memory,projects}.test.js',
  'test/cache/robustness.test.js',
  'test/cli/{build,long-running}.test.js',
  'test/config/loading.test.js',
  'test/dev/{guards,hot-updates,serving}.test.js',
  'test/harness/in-volt.test.js',
  'test/install/failures.test.js',
  'test/limits/faults.test.js',
  'test/plugins/{faults,modules,output}.test.js',
  'test/semantics/fixtures.test.js',
  'test/vite/published-plugins.test.js',
])

/** These try one way of shipping Volt, so the other runtime would only repeat them. */
function ownRuntimeOf(file) {
  if (file.startsWith('test/exe/')) return file.includes('npm-') ? 'node' : 'exe'
}

/** They start first, so that the run does not end with one core waiting for the other. */
const isLong = picomatch(['**/slow-*', 'test/{exe,limits,packages}/*', 'test/pages/{build,dev}.test.js'])

function opensBrowser(file, seen = new Set()) {
  if (file === join(repository, 'scripts/browser.js')) return true
  if (seen.has(file) || file.startsWith(join(repository, 'lib'))) return false
  seen.add(file)
  return parseSync(file, readFileSync(file, 'utf8'))
    .module.staticImports.map(({ moduleRequest }) => moduleRequest.value)
    .some((specifier) => specifier.startsWith('.') && opensBrowser(join(dirname(file), specifier), seen))
}

function runtimesOf(suite, file, isNamed) {
  const own = ownRuntimeOf(file)
  if (suite === 'slow') return own ? [own] : ['exe', 'node']
  if (!isNamed && !file.endsWith('.test.js')) return []
  if (suite === 'fast')
    return (isNamed || isQuick(file)) && !opensBrowser(join(repository, file)) ? ['exe'] : []
  return own ? [own] : isAlsoForNode(file) ? ['exe', 'node'] : ['exe']
}

/**
 * The `{ file, runtime }` pairs of the suite `fast`, `usual` or `slow`. `paths` are files or folders, from the
 * repository, that narrow it down. A `runtime` puts every file on that one.
 */
export function jobsOf(suite, { paths = [], runtime } = {}) {
  const isChosen = (file) => paths.length === 0 || paths.some((path) => `${file}/`.startsWith(`${path}/`))
  return globSync(['test/**/*.test.js', 'test/**/slow-*.js'], {
    cwd: repository,
    ignore: ['**/node_modules/**'],
  })
    .filter(isChosen)
    .sort((a, b) => isLong(b) - isLong(a) || a.localeCompare(b))
    .flatMap((file) => {
      const runtimes = runtimesOf(suite, file, paths.includes(file))
      const chosen = runtime && runtimes.length > 0 ? [ownRuntimeOf(file) ?? runtime] : runtimes
      return chosen.map((each) => ({ file, runtime: each }))
    })
}
