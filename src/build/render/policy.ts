// The text that the linker puts at each site of a module.
import { accessOf, keyOf } from '../../compile/print/names.ts'
import { type PrintPolicy, printStatement } from '../../compile/print/statement.ts'
import type { Writer } from '../../compile/print/writer.ts'
import { SiteFlag, siteFlags, siteOperand, SymbolFlag } from '../../compile/summary/summary.ts'
import { bindKeys, bindSite, keysAt, namespaceOf } from '../link/bind.ts'
import { ignoresThis } from '../link/commonjs.ts'
import { isDeadBranch, literalFor } from '../link/constants.ts'
import { isAtHand } from '../link/interfaces.ts'
import { type Binding, Extra, type Node } from '../link/nodes.ts'
import { fileRefOf } from '../link/shake.ts'
import { requiredBinding } from '../link/shake-imports.ts'
import { bindingText, type ChunkContext, helper, ownUrl, symbolText } from './context.ts'
import { serverMetaText } from './server-meta.ts'

function requireValue(context: ChunkContext): string {
  return context.program.link.hasRequire ? 'require' : helper(context, '__require')
}

function requireText(context: ChunkContext, node: Node, record: number): string {
  const target = node.targets[record]
  const { specifier, optional } = node.summary.records[record]
  const { link, options } = context.program
  if (target?.global) return `(0, ${options.format.externalValue(target)})`
  if (!target || (target.kind === 'external' && (optional || link.hasRequire)))
    return `${requireValue(context)}(${JSON.stringify(target?.id ?? specifier)})`
  const value = bindingText(context, requiredBinding(link, target))
  if (target.kind === 'cjs') return `${value}()`
  if (target.kind === 'external') return `${helper(context, '__toCommonJS')}(${value})`
  return target.isWrapped
    ? `(${context.names.bySymbol[target.extras + Extra.Wrapper]}(), ${value})`
    : `(${value})`
}

/** Starts a lazy module if it is wrapped, and gives its namespace. */
function namespaceText(node: Node, target: Node, nameOf: (symbol: number) => string): string {
  const namespace = nameOf(namespaceOf(target, node.module!.nodeInterop).symbol)
  if (!target.isWrapped) return namespace
  const start = `${nameOf(target.extras + Extra.Wrapper)}()`
  return target.isAsync ? `${start}.then(() => ${namespace})` : `(${start}, ${namespace})`
}

/** The namespace of a lazy module, from `chunk`, which holds the exports of its file. */
function fromChunkText(context: ChunkContext, node: Node, target: Node): string {
  const exported = context.exportNames.get(target.chunk!)!
  return `(chunk) => ${namespaceText(node, target, (symbol) => `chunk${accessOf(exported.get(symbol)!)}`)}`
}

/** `load` gives the chunk of a lazy module. */
function loadText(context: ChunkContext, node: Node, target: Node, load: string): string {
  return context.lazyRoots.get(target)!.isDirect
    ? load
    : `${load}.then(${fromChunkText(context, node, target)})`
}

function fileLoadText(context: ChunkContext, node: Node, target: Node): string {
  const url = context.locator.chunkUrl(context.chunk, target.chunk!)
  if (context.program.options.format.isModule)
    return loadText(context, node, target, `import(${JSON.stringify(url)})`)
  // The call may lie in a scope that has a `require` of its own.
  return `${helper(context, '__later')}(() => (${fromChunkText(context, node, target)})(${helper(context, '__require')}(${JSON.stringify(decodeURIComponent(url))})))`
}

function lazyImportText(context: ChunkContext, node: Node, target: Node): string {
  const { chunk, locator, names } = context
  const root = context.lazyRoots.get(target)!
  const key = JSON.stringify(context.table?.get(root)?.key)
  const isHere = isAtHand(chunk, target)
  if (key && !isHere) return loadText(context, node, target, `${helper(context, '__load')}(${key})`)
  const load = isHere
    ? `${helper(context, '__later')}(() => ${namespaceText(node, target, (symbol) => names.bySymbol[symbol])})`
    : fileLoadText(context, node, target)
  if (!context.preloads) return load
  const urls = locator.preloadUrls(chunk, root)
  if (urls.length === 0 && isHere) return load
  if (key) return `${helper(context, '__load')}(${key}, () => ${load})`
  // Even with nothing to preload, the helper tells the page when a chunk fails to load.
  if (urls.length === 0) return `${helper(context, '__preload')}(() => ${load})`
  return `${helper(context, '__preload')}(() => ${load}, ${JSON.stringify(urls)}, ${ownUrl(context)})`
}

function dynamicImportText(context: ChunkContext, node: Node, record: number): string {
  const target = node.targets[record]
  const { specifier, attributes } = node.summary.records[record]
  if (!target)
    return `${helper(context, '__later')}(() => ${helper(context, '__require')}(${JSON.stringify(specifier)}))`
  if (target.global)
    return `${helper(context, '__later')}(() => ${helper(context, '__toESM')}(${context.program.options.format.externalValue(target)}))`
  if (target.kind === 'external')
    return `import(${JSON.stringify(target.id)}${attributes && `, ${attributes}`})`
  return lazyImportText(context, node, target)
}

function fileUrlText(context: ChunkContext, ref: string): string {
  const { url, isRelative } = context.locator.fileUrl(context.chunk, ref)
  const code = context.locator.inlineCode(ref)
  if (!isRelative && code === undefined) return `(${JSON.stringify(url)})`
  const absolute = `${helper(context, '__url')}(${JSON.stringify(url)}, ${ownUrl(context)})`
  if (code === undefined) return absolute
  // An inline worker finds its assets from the URL that its file would have had.
  const script = `"self.__volt_worker_url__=" + JSON.stringify(${absolute}) + ${JSON.stringify(`;${code}`)}`
  return `("data:text/javascript;charset=utf-8," + encodeURIComponent(${script}))`
}

function importMetaText(context: ChunkContext, node: Node, property: string | undefined): string | undefined {
  const ref = fileRefOf(property)
  if (ref) return fileUrlText(context, ref)
  const { format, isForNode } = context.program.options
  // In CommonJS this is `require.main === module`, which must not reach a browser as it is written.
  if (!isForNode && node.kind === 'cjs' && property === 'main') return '(false)'
  return (isForNode && serverMetaText(context, node, property)) || format.importMeta(context, property)
}

function inlineCall(
  writer: Writer,
  context: ChunkContext,
  node: Node,
  at: number,
): ReturnType<NonNullable<PrintPolicy['inlineCall']>> {
  if (siteFlags(node.summary.sites, at) & SiteFlag.Declares) return undefined
  const { binding, last } = bindSite(context.program.link, node, at)
  const callee = binding === 'missing' ? undefined : context.inlining.functions.get(binding.symbol)
  return (
    callee && {
      last,
      print: () =>
        printStatement(writer, callee.node.module!, callee.statement, policyOf(writer, context, callee.node)),
    }
  )
}

function standInText(context: ChunkContext, node: Node, at: number, binding: Binding): string | undefined {
  const { link } = context.program
  const flags = siteFlags(node.summary.sites, at)
  const literal = flags & SiteFlag.InTest ? literalFor(link, binding) : undefined
  if (literal || !(flags & (SiteFlag.Destructured | SiteFlag.Asked))) return literal
  const properties = bindKeys(link, binding, keysAt(node, at))?.map(([key, member]) => {
    if (flags & SiteFlag.Asked) return member ? `${keyOf(key)}: 0` : '__proto__: null'
    return `${keyOf(key)}: ${member ? bindingText(context, member) : 'void 0'}`
  })
  return properties && `{ ${properties.join(', ')} }`
}

export function policyOf(writer: Writer, context: ChunkContext, node: Node): PrintPolicy {
  const { link } = context.program
  const { symbolFlags, hasDirectEval } = node.summary
  return {
    name(symbol) {
      if (!(symbolFlags[symbol] & SymbolFlag.Import)) return symbolText(context, node.symbols + symbol)
      const binding = link.bindings[node.symbols + symbol]
      return binding ? bindingText(context, binding) : '(void 0)'
    },
    member(at) {
      const { binding, isMember, last } = bindSite(link, node, at)
      if (!isMember) return undefined
      if (binding === 'missing') return { text: '(void 0)', last }
      return { text: standInText(context, node, at, binding) ?? bindingText(context, binding), last }
    },
    standIn(at) {
      const symbol = siteOperand(node.summary.sites, at)
      const binding =
        symbolFlags[symbol] & SymbolFlag.Import ? link.bindings[node.symbols + symbol] : undefined
      return binding && standInText(context, node, at, binding)
    },
    isDead: (at) => isDeadBranch(link, node, at),
    ignoresThis(symbol) {
      const { symbol: exports, property } = link.bindings[node.symbols + symbol] ?? {}
      return property !== undefined && ignoresThis(link.owners[exports!], property)
    },
    inlineCall:
      context.inlining.functions.size > 0 ? (at) => inlineCall(writer, context, node, at) : undefined,
    parameters: (symbol) => context.inlining.parameters.get(node.symbols + symbol),
    require: (record) => requireText(context, node, record),
    dynamicImport: (record) => dynamicImportText(context, node, record),
    requireValue: () => requireValue(context),
    importMeta: (property) => importMetaText(context, node, property),
    keepNames: context.keepNames,
    assignsOnly: node.isWrapped,
    prefersVar: context.minify && !hasDirectEval,
  }
}
