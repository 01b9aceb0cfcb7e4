// The dev server's browser code. Volt bundles the client, so that it costs a page one request.
import { join } from 'node:path'
import { createBundle } from '../../lib/src/build/bundle.js'
import { openProject } from '../../lib/src/project/open-project.js'
import { repository } from '../run.js'

const FORMATS = { client: 'esm', 'classic-worker': 'iife', 'react-preamble': 'esm' }

export default async function collect() {
  const cwd = join(repository, 'client/dev')
  const files = {}
  for (const [name, format] of Object.entries(FORMATS)) {
    const inline = { entry: `${name}.ts`, format, minify: false, sourcemap: false, hash: false }
    const { bundle } = await createBundle(await openProject({ command: 'build', cwd, inline, cache: false }))
    files[`${name}.js`] = bundle[`${name}.js`].code
  }
  return files
}
