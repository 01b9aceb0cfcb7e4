// The helpers that bundles call, and those that OXC's lowered syntax imports.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository } from '../run.js'

const OBJECT_REST = 'oxc/objectWithoutPropertiesLoose.js'

export default function collect() {
  const files = { 'bundle.js': readFileSync(join(repository, 'lib/client/bundle-helpers.js'), 'utf8') }
  const folder = join(repository, 'node_modules/@oxc-project/runtime/src/helpers/esm')
  for (const name of readdirSync(folder)) {
    if (name.endsWith('.js')) files[`oxc/${name}`] = readFileSync(join(folder, name), 'utf8')
  }
  files[OBJECT_REST] = keepingProtoKey(files[OBJECT_REST])
  return files
}

/** The helper assigns each key, so a "__proto__" in parsed JSON would become the prototype of the rest. */
function keepingProtoKey(code) {
  const assignment = 't[n] = r[n];'
  if (!code.includes(assignment))
    throw new Error(`${OBJECT_REST} has changed: it no longer holds ${assignment}`)
  const definition =
    'Object.defineProperty(t, n, { value: r[n], enumerable: !0, configurable: !0, writable: !0 });'
  return code.replace(assignment, `if ("__proto__" === n) ${definition} else ${assignment}`)
}
