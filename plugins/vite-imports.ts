import type { Plugin } from '../src/index.ts'

const POLYFILL = '\0vite/modulepreload-polyfill'

/** Resolves what only Vite's users and plugins import. */
export function viteImportsPlugin(): Plugin {
  return {
    name: 'vite:imports',
    cacheable: true,
    resolve: {
      filter: { id: /^(?:vite\/modulepreload-polyfill(?:\.js)?$|\/@(?:id|fs)\/)/ },
      handler(specifier, importer, { kind }) {
        if (specifier[0] !== '/') return POLYFILL
        // These are the URLs that Vite gives to virtual modules and to files outside the root.
        const id = specifier.replace(/^\/@id\/|^\/@fs(?:\/(?=[a-z]:))?/i, '').replace('__x00__', '\0')
        return this.resolve(id, importer, { kind })
      },
    },
    // A browser without `modulepreload` fetches a chunk when it is imported, so nothing is missing.
    load: { filter: { id: /^\0vite\/modulepreload-polyfill$/ }, handler: () => 'export {}' },
  }
}
