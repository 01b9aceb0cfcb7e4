import { shippedFiles } from '../base/shipped.ts'
import type { CodeResult, Plugin } from '../pipeline/plugin.ts'

const SPECIFIER = 'volt:page-runtime'

/** An import from client/page-runtime.ts. */
export function runtimeImport(binding: string): string {
  return `import { ${binding} } from "${SPECIFIER}"`
}

/** A module that Volt wrote, which has no effects and no source to map to. */
export function generatedModule(code: string): CodeResult {
  return { code, map: { mappings: '' }, loader: 'js', moduleSideEffects: false }
}

export function pageRuntimePlugin(): Plugin {
  return {
    name: 'volt:page-runtime',
    cacheable: true,
    storesResults: false,
    resolve: { filter: { id: new RegExp(`^${SPECIFIER}$`) }, handler: () => `\0${SPECIFIER}` },
    load: {
      filter: { id: new RegExp(`^\0${SPECIFIER}$`) },
      handler: async () => generatedModule((await shippedFiles('page'))['runtime.js']),
    },
  }
}
