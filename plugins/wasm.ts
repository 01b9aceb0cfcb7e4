// A `.wasm` file imported as a module. Its default import is a URL, which must not load or run anything, so
// the importer decides: an import that wants more than the default is pointed at `a.wasm?volt-instance`.
import { readFileSync } from 'node:fs'
import type {
  ExportAllDeclaration,
  ExportNamedDeclaration,
  ImportDeclaration,
  ImportExpression,
  ModuleExportName,
  Node,
} from 'oxc-parser'
import type { CodeResult, Plugin, PluginContext } from '../src/index.ts'
import { wasmUrlOf } from './assets/asset-plugins.ts'
import {
  constantText,
  editScript,
  errorOf,
  findNodes,
  generatedModule,
  isExistingFile,
  lastNameOf,
  memoryFile,
  messageOf,
  runtimeImport,
  type ScriptEditor,
  withoutQuery,
} from './kit.ts'

type Import = ImportDeclaration | ImportExpression | ExportNamedDeclaration | ExportAllDeclaration

interface WasmInterface {
  /** The names that it imports, by module. */
  imports: Map<string, Set<string>>
  exports: { name: string; kind: string }[]
}

/** Node has it, but its types leave it to those of the DOM. */
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>
  Module: {
    imports(compiled: object): { module: string; name: string }[]
    exports(compiled: object): WasmInterface['exports']
  }
}

const INSTANCE = '?volt-instance'
const quote = JSON.stringify

const IMPORTS_WASM = /\b(?:from|import)\s*\(?\s*(?:\/\*[^]{0,200}?\*\/\s*)?["'`][^"'`\n]*\.wasm["'`]/

export function wasmImportPlugin(): Plugin {
  return {
    name: 'volt:wasm-imports',
    cacheable: true,
    transform: {
      filter: { code: '.wasm' },
      handler(code, id) {
        return IMPORTS_WASM.test(code) ? editScript(this, code, id, isWasmImport, rewriteImport) : undefined
      },
    },
  }
}

export function wasmInstancePlugin(): Plugin {
  return {
    name: 'volt:wasm',
    cacheable: true,
    load: {
      filter: { id: /\.wasm\?volt-instance$/ },
      handler(id) {
        return instanceModule(this, withoutQuery(id))
      },
    },
  }
}

function isWasmImport(node: Node): node is Import {
  const source = 'source' in node ? node.source : undefined
  return Boolean(source && constantText(source)?.endsWith('.wasm'))
}

function nameOf(name: ModuleExportName): string {
  return name.type === 'Identifier' ? name.name : name.value
}

/** `names` cannot do without the instance. `all` may be after the URL alone, as `(await import(…)).default` is. */
function wantOf({ program }: ScriptEditor, node: Import): 'default' | 'names' | 'all' {
  if (node.type === 'ImportExpression') return 'all'
  if (node.type === 'ExportAllDeclaration') return node.exported ? 'all' : 'names'
  if (node.type === 'ExportNamedDeclaration') {
    const names = node.exportKind === 'type' ? [] : node.specifiers.map(({ local }) => nameOf(local))
    return names.every((name) => name === 'default') ? 'default' : 'names'
  }
  if (node.importKind === 'type' || node.phase) return 'default'
  if (node.specifiers.length === 0) return 'all'
  if (node.specifiers.some((each) => each.type === 'ImportSpecifier' && nameOf(each.imported) !== 'default'))
    return 'names'

  const namespace = node.specifiers.find(({ type }) => type === 'ImportNamespaceSpecifier')?.local
  if (!namespace) return 'default'
  const isUse = (each: Node): each is Node =>
    each.type === 'Identifier' && each.name === namespace.name && each !== namespace
  const uses = findNodes(program, isUse)
  const members = uses.map(([use, parent]) =>
    parent.type === 'MemberExpression' && parent.object === use ? lastNameOf(parent) : undefined,
  )
  if (members.length > 0 && members.every((member) => member === 'default')) return 'default'
  return members.includes('default') ? 'all' : 'names'
}

async function rewriteImport(editor: ScriptEditor, node: Import): Promise<void> {
  const { context, id, text } = editor
  const want = wantOf(editor, node)
  if (want === 'default') return
  const source = node.source!
  const specifier = constantText(source)!
  const resolution = await context.resolve(specifier, id)
  if (
    !resolution ||
    resolution.external ||
    !resolution.id.endsWith('.wasm') ||
    !isExistingFile(resolution.id)
  )
    return
  const file = resolution.id
  if (await hasOwnLoader(context, file)) return

  const problem = await problemOf(context, file)
  if (!problem) text.update(source.start, source.end, quote(specifier + INSTANCE))
  else if (want === 'names') {
    const notes = [`To give it its imports yourself, use: import init from ${quote(`${specifier}?init`)}`]
    context.error(
      errorOf('wasm-import', `Cannot import "${specifier}" as a module: ${problem}`, { notes }),
      source.start,
    )
  }
}

/** Whether a plugin makes more of the file than a URL, and so has its own idea of the exports. */
async function hasOwnLoader(context: PluginContext, file: string): Promise<boolean> {
  if (context.config.plugins.length === 0) return false
  const { body } = context.parse((await context.loadInput(file)).code, { lang: 'js' })
  const isUrlModule = body.some(
    (statement) =>
      statement.type === 'ExportNamedDeclaration' &&
      statement.specifiers.some(({ exported }) => nameOf(exported) === 'module.exports'),
  )
  return !isUrlModule
}

/** Why the file cannot be instantiated, if it cannot. */
async function problemOf(context: PluginContext, file: string): Promise<string | undefined> {
  let imports: WasmInterface['imports']
  try {
    ;({ imports } = await readInterface(context, file))
  } catch (error) {
    return messageOf(error)
  }
  for (const specifier of imports.keys()) {
    if (!(await context.resolve(specifier, file))) return `it imports "${specifier}", which cannot be found`
  }
  return undefined
}

async function readInterface(context: PluginContext, file: string): Promise<WasmInterface> {
  context.addWatchFile(file)
  const compiled = await WebAssembly.compile(memoryFile(file) ?? readFileSync(file))
  const imports: WasmInterface['imports'] = new Map()
  for (const { module, name } of WebAssembly.Module.imports(compiled)) {
    imports.set(module, (imports.get(module) ?? new Set<string>()).add(name))
  }
  return { imports, exports: WebAssembly.Module.exports(compiled) }
}

async function instanceModule(context: PluginContext, file: string): Promise<CodeResult> {
  const { imports, exports } = await readInterface(context, file)
  const lines = [`${runtimeImport('initWasm')};`]
  const given = [...imports].map(([specifier, names], from) => {
    const bindings = [...names].map((name, at) => ({ name: quote(name), local: `import${from}_${at}` }))
    const source = quote(specifier.endsWith('.wasm') ? specifier + INSTANCE : specifier)
    lines.push(
      `import { ${bindings.map(({ name, local }) => `${name} as ${local}`).join(', ')} } from ${source};`,
    )
    return `${quote(specifier)}: { ${bindings.map(({ name, local }) => `${name}: ${local}`).join(', ')} }`
  })
  lines.push(`const url = ${wasmUrlOf(context, file)};`)
  lines.push(`const wasm = (await initWasm(url, { ${given.join(', ')} })).exports;`)
  exports.forEach(({ name, kind }, at) => {
    // As the standard has it, a global is exported as its value.
    const value = `wasm[${quote(name)}]${kind === 'global' ? '.value' : ''}`
    lines.push(
      `const export${at} = /* @__PURE__ */ (() => ${value})();`,
      `export { export${at} as ${quote(name)} };`,
    )
  })
  if (!exports.some(({ name }) => name === 'default')) lines.push('export default url;')
  // Its start function may have effects, unless its package says that nothing has.
  return { ...generatedModule(lines.join('\n')), moduleSideEffects: undefined }
}
