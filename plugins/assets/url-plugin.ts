import type { NewExpression, Node } from 'oxc-parser'
import { extensionOf, isInPackage } from '../../src/files/paths.ts'
import type { Plugin, PluginContext } from '../../src/pipeline/plugin.ts'
import { isRelative } from '../../src/resolve/lookup.ts'
import { assetFile, linkExpression } from '../asset-file.ts'
import { addLookup, matchVariablePath, warnOfNoMatch } from '../glob/variable-path.ts'
import {
  editScript,
  isIgnored,
  isImportMeta,
  textParts,
  unwrap,
  type ScriptEditor,
} from '../script-editor.ts'
import { isClassicWorker, isWorkerConstruction, rewriteWorker } from '../workers.ts'
import { ASSET_EXTENSIONS } from './asset-types.ts'
import { findPublicFile, isRemote, NEEDS_COMPILING, resolveFileUrl, splitUrl } from './file-url.ts'

/** `new URL('./file', import.meta.url)`, alone or as the script of a worker. */
export function urlPlugin(): Plugin {
  return {
    name: 'volt:new-url',
    cacheable: true,
    transform: {
      filter: { code: /\bnew\s+URL\s*\([^;]{1,500}?\bimport\.meta\.url\b/ },
      handler(code, id) {
        const workers = new Map<Node, NewExpression>()
        const isWanted = (node: Node): node is NewExpression =>
          isModuleUrl(node) || isWorkerConstruction(node)
        return editScript(this, code, id, isWanted, async (editor, node) => {
          // A worker's node comes before that of its URL.
          if (isWorkerConstruction(node)) workers.set(urlNodeOf(node.arguments[0]), node)
          else await rewriteUrl(editor, node, workers.get(node))
        })
      },
    },
  }
}

function isModuleUrl(node: Node): boolean {
  if (node.type !== 'NewExpression' || node.callee.type !== 'Identifier') return false
  return node.callee.name === 'URL' && isImportMeta(node.arguments[1], 'url')
}

/** Sees through `url.href` and `url.toString()`. */
function urlNodeOf(argument: Node): Node {
  let node = unwrap(argument)
  if (node.type === 'CallExpression') node = node.callee
  return node.type === 'MemberExpression' ? unwrap(node.object) : node
}

async function rewriteUrl(editor: ScriptEditor, node: NewExpression, worker?: NewExpression): Promise<void> {
  const { context, code, id, text } = editor
  const [argument] = node.arguments
  const parts = textParts(argument)
  if (parts[0] === '' || isRemote(parts[0]) || isIgnored(code, node, argument)) return

  if (parts.length > 1) {
    const path = await matchVariablePath(editor, parts, [])
    // `./${path}` would take in all the source beside the module.
    if (!path || (/^(?:\.\.?\/)*$/.test(parts[0]) && !/\.\w+/.test(parts.at(-1)!))) return
    if (path.files.size === 0) return isInPackage(id) ? undefined : warnOfNoMatch(editor, argument)
    const lookup = addLookup(
      editor,
      path,
      (file) => urlExpression(context, file, path.suffix, worker),
      'path',
    )
    text.appendRight(argument.start, `${lookup}(`).prependLeft(argument.end, ')')
  } else {
    const { path, query, fragment } = splitUrl(parts[0])
    // A folder's URL is a base for other URLs.
    if (/(?:^|\/)\.{0,2}$/.test(path)) return
    const file = await findFile(editor, path, worker !== undefined)
    if (file === undefined && path[0] !== '/') reportMissing(editor, argument, path, worker !== undefined)
    if (!file) return
    text.update(argument.start, argument.end, urlExpression(context, file, query + fragment, worker))
  }
  if (worker) rewriteWorker(editor, worker)
}

async function findFile(
  { context, id }: ScriptEditor,
  path: string,
  isWorker: boolean,
): Promise<string | null | undefined> {
  const file = (path[0] === '/' && findPublicFile(context, path)) || (await resolveFileUrl(context, path, id))
  if (file !== undefined || !isWorker) return file
  // As in an import, the extension may be left out, or be `.js` for a TypeScript file.
  const resolution = await context.resolve(path, id)
  return resolution?.external ? null : resolution?.id
}

function urlExpression(context: PluginContext, file: string, suffix: string, worker?: NewExpression): string {
  const isPublic = file.startsWith(`${context.config.publicDir}/`)
  if (!isPublic && (worker || (NEEDS_COMPILING.test(file) && !suffix))) {
    const ref = context.emitFile({
      type: 'worker',
      id: file,
      classic: worker !== undefined && isClassicWorker(worker),
    })
    return linkExpression({ ref, suffix })
  }
  // Other files may be scripts or documents, which lose their origin in a `data:` URL.
  const inline = ASSET_EXTENSIONS.includes(extensionOf(file)) ? undefined : false
  return linkExpression(assetFile(context, file, { suffix, inline }))
}

function reportMissing({ context, id }: ScriptEditor, argument: Node, path: string, isWorker: boolean): void {
  if (isInPackage(id)) return
  const specifier = isRelative(path) || path.includes('/') ? path : `./${path}`
  const problem = context.explainUnresolved(specifier, id, isWorker ? 'import' : 'url')
  const notes = [
    ...(problem.notes ?? []),
    'If the file exists only at run time, put /* @volt-ignore */ before its path.',
  ]
  if (isWorker) context.error({ ...problem, notes, severity: 'error' }, argument.start)
  context.warn({ ...problem, notes, severity: 'warning' }, argument.start)
}
