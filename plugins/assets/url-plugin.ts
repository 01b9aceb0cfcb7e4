import type { CallExpression, NewExpression, Node, Program, VariableDeclarator } from 'oxc-parser'
import type { Plugin, PluginContext } from '../../src/index.ts'
import { addLookup, matchVariablePath, warnOfNoMatch } from '../glob/variable-path.ts'
import {
  ASSET_EXTENSIONS,
  assetFile,
  constantText,
  editScript,
  extensionOf,
  findNodes,
  findPublicFile,
  isIgnored,
  isInPackage,
  isModuleUrl,
  isRelative,
  isRemote,
  lastNameOf,
  linkExpression,
  resolveFileUrl,
  type ScriptEditor,
  splitUrl,
  textParts,
  unwrap,
} from '../kit.ts'
import {
  isClassicWorker,
  isImportScripts,
  isServiceWorkerRegistration,
  isWorkerConstruction,
  rewriteWorker,
} from '../workers.ts'
import { bundlingOf } from './named-script.ts'

/** What a module does with one of its URLs. */
interface UrlUse {
  /** The workers that are started with it. */
  workers: NewExpression[]
  /** Whether it is written inside `new Worker()`, where its script is always bundled. */
  isInWorkerCall: boolean
  /** Whether anything runs it as a classic script. */
  isClassic: boolean
}

type Call = NewExpression | CallExpression

const UNKNOWN_USE: UrlUse = { workers: [], isInWorkerCall: false, isClassic: false }

const USES_URL = /\bnew\s+URL\s*\([^;]{1,500}?\bimport\.meta\.url\b|\bimportScripts\s*\(\s*["'`]/

/** `new URL('./file', import.meta.url)`, alone or as the script of a worker, and `importScripts('./file.js')`. */
export function urlPlugin(): Plugin {
  return {
    name: 'volt:new-url',
    cacheable: true,
    transform: {
      // Every module is searched, and a plain text is found several times sooner than the pattern.
      filter: { code: ['import.meta.url', 'importScripts'] },
      handler(code, id) {
        if (!USES_URL.test(code)) return undefined
        // There `import.meta.url` is the source's own, and Vite leaves a server's URLs alone.
        const { platform, command, isViteProject } = this.config
        if (platform.isServer && (command === 'dev' || isViteProject)) return undefined
        let uses: Map<Node, UrlUse> | undefined
        const isWanted = (node: Node): node is Call => isModuleUrl(node) || isImportScripts(node)
        return editScript(this, code, id, isWanted, async (editor, node) => {
          if (node.type === 'CallExpression') return rewriteImportScripts(editor, node)
          uses ??= findUses(editor.program)
          await rewriteUrl(editor, node, uses.get(node) ?? UNKNOWN_USE)
        })
      },
    },
  }
}

/** By the node of the URL. It may reach its use through a variable, if no other has that name. */
function findUses(program: Program): Map<Node, UrlUse> {
  const isWanted = (node: Node): node is Call | VariableDeclarator =>
    node.type === 'VariableDeclarator' ||
    isWorkerConstruction(node) ||
    isServiceWorkerRegistration(node) ||
    isImportScripts(node)
  const calls: Call[] = []
  const values = new Map<string, Node | null>()
  for (const [node] of findNodes(program, isWanted)) {
    if (node.type !== 'VariableDeclarator') calls.push(node)
    else if (node.id.type === 'Identifier')
      values.set(node.id.name, values.has(node.id.name) ? null : node.init)
  }

  const uses = new Map<Node, UrlUse>()
  for (const call of calls) {
    const isWorker = call.type === 'NewExpression'
    for (const argument of isWorker ? call.arguments.slice(0, 1) : call.arguments) {
      const written = urlNodeOf(argument)
      const value = written.type === 'Identifier' ? values.get(written.name) : undefined
      const url = value ? urlNodeOf(value) : written
      const { workers, isClassic } = uses.get(url) ?? UNKNOWN_USE
      uses.set(url, {
        workers: isWorker ? [...workers, call] : workers,
        isInWorkerCall: isWorker && !value,
        isClassic: isClassic || !isWorker || isClassicWorker(call),
      })
    }
  }
  return uses
}

/** Sees through `url.href` and `url.toString()`. */
function urlNodeOf(argument: Node): Node {
  let node = unwrap(argument)
  if (node.type === 'CallExpression') node = node.callee
  const isText =
    node.type === 'MemberExpression' && /^(?:href|pathname|toString)$/.test(lastNameOf(node) ?? '')
  return node.type === 'MemberExpression' && isText ? unwrap(node.object) : unwrap(argument)
}

async function rewriteUrl(editor: ScriptEditor, node: NewExpression, use: UrlUse): Promise<void> {
  const { context, code, id, text } = editor
  const [argument] = node.arguments
  const parts = textParts(argument)
  if (parts[0] === '' || isRemote(parts[0]) || isIgnored(code, node, argument)) return

  if (parts.length > 1) {
    const path = await matchVariablePath(editor, parts, [])
    // `./${path}` would take in all the source beside the module.
    if (!path || (/^(?:\.\.?\/)*$/.test(parts[0]) && !/\.\w+/.test(parts.at(-1)!))) return
    if (path.files.size === 0) return isInPackage(id) ? undefined : warnOfNoMatch(editor, argument)
    const urls = new Map<string, string>()
    for (const file of path.files.values())
      urls.set(file, await urlExpression(context, file, path.suffix, use))
    const lookup = addLookup(editor, path, (file) => urls.get(file)!, 'path')
    text.appendRight(argument.start, `${lookup}(`).prependLeft(argument.end, ')')
  } else {
    const { path, query, fragment } = splitUrl(parts[0])
    // A folder's URL is a base for other URLs.
    if (/(?:^|\/)\.{0,2}$/.test(path)) return
    const file = await findFile(editor, path, use.workers.length > 0)
    // A server may well name a file that it is going to write.
    const mayBeMissing = path[0] === '/' || (context.config.platform.isServer && !use.isInWorkerCall)
    if (file === undefined && !mayBeMissing) reportMissing(editor, argument, path, use.isInWorkerCall)
    if (!file) return
    text.update(argument.start, argument.end, await urlExpression(context, file, query + fragment, use))
  }
  if (!context.config.platform.isServer) for (const worker of use.workers) rewriteWorker(editor, worker)
}

/** A path that names no file is left for the server to answer. */
async function rewriteImportScripts(editor: ScriptEditor, call: CallExpression): Promise<void> {
  const { context, code, text } = editor
  for (const argument of call.arguments) {
    const { path, query, fragment } = splitUrl(constantText(argument) ?? '')
    if (path === '' || isRemote(path) || isIgnored(code, call, argument)) continue
    const file = await findFile(editor, path, false)
    if (!file) continue
    const link = assetFile(context, file, { suffix: query + fragment, inline: false })
    text.update(argument.start, argument.end, linkExpression(link))
  }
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

async function urlExpression(
  context: PluginContext,
  file: string,
  suffix: string,
  use: UrlUse,
): Promise<string> {
  const isPublic = file.startsWith(`${context.config.publicDir}/`)
  const wantsCopy = /[?&](?:raw|url|inline|no-inline)(?:[&#]|$)/.test(suffix)
  const bundling = isPublic
    ? undefined
    : use.isInWorkerCall
      ? 'module'
      : !wantsCopy && (await bundlingOf(context, file))
  if (bundling) {
    const classic = use.isClassic || bundling === 'classic'
    return linkExpression({ ref: context.emitFile({ type: 'worker', id: file, classic }), suffix })
  }
  if (context.config.platform.isServer) {
    context.addWatchFile(file)
    const name = file.slice(file.lastIndexOf('/') + 1)
    return linkExpression({
      ref: context.emitFile({ type: 'asset', name, originalFileName: file, local: true }),
      suffix,
    })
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
