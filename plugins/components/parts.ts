// A component's styles and other blocks are modules of their own, so that the usual plugins work on
// them. Their ids are those that Vite's plugins look for: `App.vue?vue&type=style&index=0&lang.css`.
import { posix } from 'node:path'
import type { Plugin } from '../../src/index.ts'
import { shippedFiles, withoutQuery } from '../kit.ts'

const PART_QUERY = /[?&](?:vue|svelte)&type=/

/** How a component imports a part of itself. It holds no folder, so the code is the same in any checkout. */
export function partSpecifier(componentId: string, query: string): string {
  const path = withoutQuery(componentId)
  const ownQuery = componentId.slice(path.length)
  return `./${posix.basename(path)}${ownQuery}${ownQuery ? '&' : '?'}${query}`
}

export function componentOf(partId: string): string {
  return partId.slice(0, partId.search(PART_QUERY))
}

/** Finds the parts of any component, also one that is virtual or held in memory. */
export function componentPartsPlugin(): Plugin {
  return {
    name: 'volt:component-parts',
    cacheable: true,
    resolve: {
      filter: { id: PART_QUERY },
      handler(specifier, importer) {
        const query = specifier.slice(withoutQuery(specifier).length)
        const isOwn = importer && withoutQuery(specifier) === `./${posix.basename(withoutQuery(importer))}`
        return isOwn ? withoutQuery(importer) + query : undefined
      },
    },
  }
}

/** What a module imports to get its own exports. */
export const OWN_EXPORTS = 'volt:client/self'

/** Serves the browser's half of hot updates, from client/frameworks, as `volt:client/<name>`. */
export function hotClientPlugin(): Plugin {
  return {
    name: 'volt:hot-client',
    cacheable: true,
    storesResults: false,
    resolve: {
      order: 'pre',
      filter: { id: /^volt:client\// },
      handler: (specifier, importer) => (specifier === OWN_EXPORTS ? importer : `\0${specifier}`),
    },
    load: {
      order: 'pre',
      filter: { id: /^.volt:client\// },
      handler: async (id) => (await shippedFiles('frameworks'))[`${id.slice(id.indexOf('/') + 1)}.js`],
    },
  }
}
