import { shippedFiles } from '../../src/files/shipped.ts'
import type { Plugin } from '../../src/pipeline/plugin.ts'

/** What a module imports to get its own exports. */
export const OWN_EXPORTS = 'volt:client/self'

/** Serves the browser's half of hot updates, from client/frameworks, as `volt:client/<name>`. */
export function hotClientPlugin(): Plugin {
  return {
    name: 'volt:hot-client',
    cacheable: true,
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
