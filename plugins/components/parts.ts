// A component's styles and other blocks are modules of their own, so that the usual plugins work on
// them. Their ids are those that Vite's plugins look for: `App.vue?vue&type=style&index=0&lang.css`.
import { posix } from 'node:path'
import { withoutQuery } from '../../src/files/paths.ts'
import type { Plugin } from '../../src/pipeline/plugin.ts'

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
