// The helpers that lowered syntax and bundles call come with Volt, so there is no package to install.
import { shippedFiles } from '../base/shipped.ts'
import { createSource, type Source } from '../pipeline/source.ts'
import type { Resolution } from '../resolve/resolution.ts'

const PREFIX = '\0volt/helpers/'
const OXC_HELPERS = '@oxc-project/runtime/helpers/'

export const BUNDLE_HELPERS: string = `${PREFIX}bundle.js`

export function isHelperModule(id: string): boolean {
  return id.startsWith(PREFIX)
}

export function resolveHelper(specifier: string, importer: string): Resolution | undefined {
  const folder = isHelperModule(importer) ? './' : OXC_HELPERS
  if (!specifier.startsWith(folder)) return undefined
  const name = specifier.slice(folder.length).replace(/^esm\/|\.js$/g, '')
  return { id: `${PREFIX}oxc/${name}.js`, sideEffects: false }
}

export async function loadHelper(id: string): Promise<Source> {
  const original = (await shippedFiles('helpers'))[id.slice(PREFIX.length)] ?? ''
  // Lowered CommonJS requires its helpers, and expects the function itself.
  const code = original.replace(
    /export \{ ([\w$]+) as default \}/,
    'export { $1 as default, $1 as "module.exports" }',
  )
  return createSource(id, code)
}
