import type { NewExpression, Node } from 'oxc-parser'
import { queryOf, withoutQuery } from '../src/files/paths.ts'
import type { Plugin } from '../src/pipeline/plugin.ts'
import { linkExpression } from './asset-file.ts'
import { generatedModule, runtimeImport } from './page-runtime.ts'
import { textParts, unwrap, type ScriptEditor } from './script-editor.ts'

/** `?worker` and `?sharedworker`, perhaps with `&url`. */
export function workerQueryPlugin(): Plugin {
  return {
    name: 'volt:workers',
    cacheable: true,
    load: {
      filter: { id: /[?&](?:shared)?worker(?:&|$)/ },
      handler(id) {
        const query = queryOf(id)
        // Whoever is given a URL may start it as either type of worker, and a classic script suits both.
        const classic = query.has('url')
        const ref = this.emitFile({ type: 'worker', id: withoutQuery(id), classic })
        const url = linkExpression({ ref, suffix: '' })
        if (classic) return generatedModule(`export default ${url};`)

        const constructor = query.has('sharedworker') ? 'SharedWorker' : 'Worker'
        return generatedModule(
          `${runtimeImport('startWorker')};\n` +
            `export default function (options) { return startWorker(${constructor}, ${url}, { ...options, type: "module" }); }`,
        )
      },
    },
  }
}

export function isWorkerConstruction(node: Node): boolean {
  if (node.type !== 'NewExpression' || node.arguments.length === 0) return false
  const name = node.callee.type === 'MemberExpression' ? node.callee.property : node.callee
  return name.type === 'Identifier' && (name.name === 'Worker' || name.name === 'SharedWorker')
}

/** Whether the worker may lack `type: 'module'`. Its script is then bundled to run as either type. */
export function isClassicWorker(construction: NewExpression): boolean {
  const options = construction.arguments[1] && unwrap(construction.arguments[1])
  if (options?.type !== 'ObjectExpression') return true
  const last = options.properties.findLast((property) => {
    if (property.type !== 'Property' || property.computed) return true
    return (property.key.type === 'Identifier' ? property.key.name : textParts(property.key)[0]) === 'type'
  })
  return last?.type !== 'Property' || textParts(last.value).join() !== 'module'
}

/** `new Worker(url)` becomes `startWorker(Worker, url)`, which copes with a script on another origin. */
export function rewriteWorker(
  editor: ScriptEditor,
  { start, callee, arguments: [url] }: NewExpression,
): void {
  const name = editor.freshName('startWorker')
  editor.addImport(runtimeImport(`startWorker as ${name}`))
  const parentheses = editor.code.slice(callee.end, url.start).replace('(', ', ')
  editor.text.update(start, start + 'new'.length, `${name}(`).update(callee.end, url.start, parentheses)
}
