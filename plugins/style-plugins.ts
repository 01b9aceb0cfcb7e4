// As in Vite, a plugin with no `enforce` sees a stylesheet as plain CSS with its imports in place.
import type { Config } from '../src/config/config.ts'
import { isStylesheet } from '../src/css/language.ts'
import { withoutQuery } from '../src/files/paths.ts'
import type { Plugin } from '../src/pipeline/plugin.ts'
import type { Stages } from '../src/pipeline/stages.ts'
import { linkExpression } from './asset-file.ts'
import type { Expander } from './css/expand.ts'
import { endSassProcesses } from './css/sass-process.ts'
import { generatedModule } from './page-runtime.ts'

const URL_QUERY = /[?&]url(?:&|$)/

export function stylePlugins(config: Config): Stages {
  let expander: Promise<Expander> | undefined
  let finisher: Promise<typeof import('./css/finish.ts')> | undefined
  const loadExpander = (): Promise<Expander> =>
    (expander ??= import('./css/expand.ts').then(({ createExpander }) => createExpander(config)))

  const expand: Plugin = {
    name: 'volt:css-expand',
    cacheable: true,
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
        return sheet === input ? undefined : { code: sheet.code, map: sheet.map }
      },
    },
  }

  const finish: Plugin = {
    name: 'volt:css',
    cacheable: true,
    transform: {
      filter: { loader: ['css'] },
      async handler(code, id) {
        const { finishStylesheet } = await (finisher ??= import('./css/finish.ts'))
        return finishStylesheet({ context: this, id }, { id, code }, await loadExpander())
      },
    },
  }

  return { early: [expand], middle: [finish], late: [] }
}
