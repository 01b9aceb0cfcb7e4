// The dev server's browser code. Volt bundles the client, so that it costs a page one request.
import { join } from 'node:path'
import { createBundle } from '../../lib/src/build/bundle.js'
import { openProject } from '../../lib/src/project/open-project.js'
import { repository } from '../run.js'

const SCRIPTS = {
  'client.js': { entry: 'client.ts' },
  // For service workers, which cannot import.
  'classic-client.js': { entry: 'client.ts', format: 'iife', globalName: 'client' },
  'classic-worker.js': { entry: 'classic-worker.ts', format: 'iife' },
  'server-runtime.js': { entry: 'server-runtime.ts', format: 'iife', globalName: 'runtime' },
  'react-preamble.js': { entry: 'react-preamble.ts' },
}

export default async function collect() {
  const cwd = join(repository, 'client/dev')
  const files = {}
  for (const [name, options] of Object.entries(SCRIPTS)) {
    const inline = { ...options, minify: false, sourcemap: false, hash: false }
    const { bundle } = await createBundle(await openProject({ command: 'build', cwd, inline, cache: false }))
    files[name] = bundle[options.entry.replace('.ts', '.js')].code
  }
  return files
}
