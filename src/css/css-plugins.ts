// As in Vite, a plugin with no `enforce` sees a stylesheet as plain CSS with its imports in place.
import { linkExpression } from '../assets/asset-link.ts'
import { generatedModule } from '../assets/page-runtime.ts'
import { withoutQuery } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import type { Expander } from './expand.ts'
import { isStylesheet } from './language.ts'
import { endSassProcesses } from './preprocessors/sass-process.ts'

const URL_QUERY = /[?&]url(?:&|$)/

export function cssPlugins(config: Config): Record<'expand' | 'finish', Plugin> {
  let expander: Promise<Expander> | undefined
  let finisher: Promise<typeof import('./finish.ts')> | undefined
  const loadExpander = (): Promise<Expander> =>
    (expander ??= import('./expand.ts').then(({ createExpander }) => createExpander(config)))

  const expand: Plugin = {
    name: 'volt:css-expand',
    cacheable: true,
    storesResults: false,
    buildEnd: endSassProcesses,
    // Modules that plugins emit at the end are compiled after that.
    closeBundle: endSassProcesses,
    load: {
      filter: { id: URL_QUERY },
      handler(id) {
        if (!isStylesheet(id)) return undefined
        const ref = this.emitFile({ type: 'chunk', id: withoutQuery(id) })
        return generatedModule(`export default ${linkExpression({ ref, suffix: '' })}`)
      },
    },
    transform: {
      filter: { loader: ['css'] },
      async handler(code, id) {
        const input = { id, code }
        const sheet = await (await loadExpander())({ context: this, id }, input)
        return sheet === input ? undefined : { code: sheet.code, map: sheet.map, loader: 'css' }
      },
    },
  }

  const finish: Plugin = {
    name: 'volt:css',
    cacheable: true,
    transform: {
      filter: { loader: ['css'] },
      async handler(code, id) {
        const { finishStylesheet } = await (finisher ??= import('./finish.ts'))
        return finishStylesheet({ context: this, id }, { id, code }, await loadExpander())
      },
    },
  }

  return { expand, finish }
}
