import type { CallExpression, Node } from 'oxc-parser'
import type { Plugin } from '../../src/index.ts'
import {
  editScript,
  findAlias,
  folderOf,
  isImportMeta,
  isInside,
  isRelative,
  relativePath,
  relativeSpecifier,
  type ScriptEditor,
  specifierFor,
  withoutQuery,
} from '../kit.ts'
import { failGlob, type GlobCall, readGlobCall } from './glob-call.ts'
import { type Glob, matchFiles, resolveFolder } from './matches.ts'

const CALLS_GLOB = /\bimport\.meta(?:\s+as\s[^)]{1,200}\))?\s*\.glob\b/

/** The folders at the start of a pattern that have no wildcard in them. */
const CONSTANT_FOLDERS = /^(?:[^*?[\]{}()\\/]*\/)*/

export function globPlugin(): Plugin {
  return {
    name: 'volt:glob',
    cacheable: true,
    transform: {
      filter: { code: 'import.meta' },
      handler(code, id) {
        return CALLS_GLOB.test(code) ? editScript(this, code, id, isGlobCall, expandGlob) : undefined
      },
    },
  }
}

function isGlobCall(node: Node): node is CallExpression {
  return node.type === 'CallExpression' && isImportMeta(node.callee, 'glob')
}

async function expandGlob(editor: ScriptEditor, node: CallExpression, parent: Node): Promise<void> {
  const { context, id } = editor
  const call = readGlobCall(context, node)
  const from = call.base === undefined ? folderOf(context, id) : await locateFolder(editor, node, call.base)
  const files = await findFiles(editor, node, call, from)

  const hasRelativeKeys =
    call.base !== undefined || call.patterns.every((pattern) => pattern[0] === '!' || isRelative(pattern))
  const keyOf = (file: string): string =>
    hasRelativeKeys
      ? relativeSpecifier(from, file)
      : relativeSpecifier(context.config.root, file).replace(/^\.\//, '/')
  // Files that are only listed need not be modules.
  const isListing =
    parent.type === 'CallExpression' &&
    editor.code.slice(parent.callee.start, parent.callee.end) === 'Object.keys'

  const properties = files.map((file) => {
    const value = isListing ? '0' : importOf(editor, specifierFor(id, file) + call.query, call)
    return `${JSON.stringify(keyOf(file))}: ${value}`
  })
  const object = `{ ${properties.join(', ')} }`
  // A call on its own is there to bring files into the build. Inside a callback, they cannot be shaken out.
  const isAlone =
    parent.type === 'ExpressionStatement' || (parent.type === 'UnaryExpression' && parent.operator === 'void')
  const text = isAlone
    ? `Promise.resolve().then(() => (${object}))`
    : `/* @__PURE__ */ Object.assign(${object})`
  editor.text.update(node.start, node.end, text)
}

async function findFiles(editor: ScriptEditor, node: Node, call: GlobCall, from: string): Promise<string[]> {
  const { default: picomatch } = await import('picomatch')
  const locate = async (pattern: string, anywhere: string): Promise<Glob> => {
    if (pattern.startsWith('**')) return { folder: anywhere, pattern }
    const alias = aliasAtStartOf(editor, pattern)
    const folders = alias + CONSTANT_FOLDERS.exec(pattern.slice(alias.length))![0]
    return { folder: await locateFolder(editor, node, folders, from), pattern: pattern.slice(folders.length) }
  }

  const found = new Set<string>()
  for (const positive of call.patterns.filter((pattern) => pattern[0] !== '!')) {
    const glob = await locate(positive, editor.context.config.root)
    let files = await matchFiles(editor.context, glob, call)
    for (const negative of call.patterns.filter((pattern) => pattern[0] === '!')) {
      const { folder, pattern } = await locate(negative.slice(1), glob.folder)
      const isExcluded = picomatch([pattern, `${pattern}/**`], {
        dot: true,
        nocase: call.caseSensitive === false,
      })
      files = files.filter((file) => !isInside(folder, file) || !isExcluded(relativePath(folder, file)))
    }
    for (const file of files) found.add(file)
  }
  found.delete(withoutQuery(editor.id))
  return [...found].sort()
}

/** The name of an alias is no pattern, whatever characters it has: `@(shop)/`. */
function aliasAtStartOf({ context }: ScriptEditor, pattern: string): string {
  if (isRelative(pattern) || pattern[0] === '/') return ''
  const find = findAlias(context.config.aliases, pattern)?.find
  const end = pattern.indexOf('/', typeof find === 'string' ? find.length - 1 : 0)
  // Otherwise the first folder is an alias of another kind, or a package, or nothing that can be found.
  return pattern.slice(0, end + 1)
}

async function locateFolder(
  editor: ScriptEditor,
  node: Node,
  folder: string,
  from?: string,
): Promise<string> {
  return (
    (await resolveFolder(editor.context, folder, editor.id, from)) ??
    failGlob(editor.context, node, `Cannot tell where this pattern starts${folder && `: "${folder}"`}`, [
      'A pattern starts with "./" or "../", with "/" for the root, or with an alias or a package.',
    ])
  )
}

function importOf(editor: ScriptEditor, specifier: string, call: GlobCall): string {
  const source = JSON.stringify(specifier)
  const name = call.import && call.import !== '*' && JSON.stringify(call.import)
  if (!call.eager) return `() => import(${source})${name ? `.then((module) => module[${name}])` : ''}`
  const local = editor.freshName('glob')
  editor.addImport(`import ${name ? `{ ${name} as ${local} }` : `* as ${local}`} from ${source}`)
  return local
}
