import type { CallExpression, NewExpression, Node } from 'oxc-parser'
import type { Plugin, PluginContext } from '../src/index.ts'
import { readScript } from './assets/named-script.ts'
import {
  findNodes,
  generatedModule,
  lastNameOf,
  linkExpression,
  queryOf,
  runtimeImport,
  type ScriptEditor,
  textParts,
  unwrap,
  warningOf,
  withoutQuery,
} from './kit.ts'

/** `?worker` and `?sharedworker`, perhaps with `&url` or `&inline`. */
export function workerQueryPlugin(): Plugin {
  return {
    name: 'volt:workers',
    cacheable: true,
    storesResults: false,
    load: {
      filter: { id: /[?&](?:shared)?worker(?:&|$)/ },
      handler(id) {
        const query = queryOf(id)
        const file = withoutQuery(id)
        if (query.has('url')) {
          // Whoever is given a URL may start it as either type of worker, and a classic script suits both.
          const ref = this.emitFile({ type: 'worker', id: file, classic: this.config.workerFormat !== 'esm' })
          return generatedModule(`export default ${linkExpression({ ref, suffix: '' })};`)
        }

        const type = workerTypeOf(this, file)
        const isShared = query.has('sharedworker')
        const inline = query.has('inline') && !isShared
        if (isShared && query.has('inline')) {
          const notes = ['Tabs share a worker by its URL, and inline code has another in each tab.']
          this.warn(warningOf('inline-shared-worker', 'A shared worker is not inlined', { file, notes }))
        }
        const ref = this.emitFile({ type: 'worker', id: file, classic: inline || type === 'classic', inline })
        const url = linkExpression({ ref, suffix: '' })
        const constructor = isShared ? 'SharedWorker' : 'Worker'
        return generatedModule(
          `${runtimeImport('startWorker')};\n` +
            `export default function (options) { return startWorker(${constructor}, ${url}, { ...options, type: "${type}" }); }`,
        )
      },
    },
  }
}

/** Vite's workers are classic unless its config says otherwise. Volt's are modules unless they cannot be. */
function workerTypeOf(context: PluginContext, file: string): 'classic' | 'module' {
  const { workerFormat, isViteProject } = context.config
  if (workerFormat || isViteProject) return workerFormat === 'esm' ? 'module' : 'classic'
  const program = readScript(context, file, /\bimportScripts\b/)
  return program && findNodes(program, isImportScripts).length > 0 ? 'classic' : 'module'
}

export function isWorkerConstruction(node: Node): node is NewExpression {
  if (node.type !== 'NewExpression' || node.arguments.length === 0) return false
  const name = lastNameOf(node.callee)
  return name === 'Worker' || name === 'SharedWorker'
}

export function isImportScripts(node: Node): node is CallExpression {
  return node.type === 'CallExpression' && lastNameOf(node.callee) === 'importScripts'
}

export function isServiceWorkerRegistration(node: Node): node is CallExpression {
  if (node.type !== 'CallExpression' || node.arguments.length === 0) return false
  const { callee } = node
  return (
    callee.type === 'MemberExpression' &&
    lastNameOf(callee) === 'register' &&
    lastNameOf(callee.object) === 'serviceWorker'
  )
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
