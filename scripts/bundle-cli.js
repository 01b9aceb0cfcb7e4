// Node takes over a millisecond to load a module, and a build needs two hundred. So Volt bundles its own
// command line into lib/bundled/cli, which is as deep as lib/src/base and finds lib/shipped the same way.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createBundle } from '../lib/src/build/bundle.js'
import { createPipeline } from '../lib/src/pipeline/create-pipeline.js'
import { loadProject } from '../lib/src/project/load-project.js'
import { repository } from './run.js'

const inline = {
  entry: ['cli/main.js', 'compile/pool/compile-worker.js', '../plugins/components/component-worker.js'],
  external: /^[^./]/,
  target: 'esnext',
  minify: false,
  sourcemap: false,
  hash: false,
}
const { config } = await loadProject({
  command: 'build',
  cwd: join(repository, 'lib/src'),
  inline,
  cache: false,
})
// The defines and the built-in plugins are for code that runs in browsers.
const { bundle } = await createBundle(
  createPipeline({ ...config, define: {} }, { early: [], middle: [], late: [] }),
)

const folder = join(repository, 'lib/bundled/cli')
mkdirSync(folder, { recursive: true })
for (const { fileName, code } of Object.values(bundle)) writeFileSync(join(folder, fileName), code)
