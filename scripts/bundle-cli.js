// Node takes over a millisecond to load a module, and a build needs two hundred. So Volt bundles its own command line.
import { build } from '../lib/src/index.js'
import { repository } from './run.js'

await build({
  cwd: repository,
  entry: 'lib/src/cli/main.js',
  outdir: 'lib/bundled/cli',
  platform: 'node',
  target: 'esnext',
  minify: false,
  sourcemap: false,
  manifest: false,
  cache: false,
})
