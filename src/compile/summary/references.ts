// The leaves of the walk: names, members, `this`, `require` and `import()`, each of which may become a site.
import type { Node } from 'oxc-parser'
import { propertyOf, stringOf } from '../../syntax/nodes.ts'
import { type Define, findDefine, isImportMeta } from './defines.ts'
import { isUndeclared, markGlobal } from './scopes.ts'
import { globalObjectOf, refuseSloppy, rewriteCallee, strictNameOf } from './sloppy.ts'
import { SITE_SIZE, siteEnd, SiteFlag, SiteKind, siteKind, SymbolFlag } from './summary.ts'
import {
  addRecord,
  addSite,
  addText,
  type Name,
  nameOf,
  type Range,
  replaceRange,
  report,
  type Walk,
} from './walk-state.ts'

type Identifier = Node & { type: 'Identifier' }

function replaceName(walk: Walk, node: Identifier, flags: number, text: string): void {
  replaceRange(walk, node.start, node.end, flags & SiteFlag.Shorthand ? `${node.name}: ${text}` : text)
}

function textOfDefine(walk: Walk, define: Define): string {
  for (const text of define.names) markGlobal(walk, nameOf(walk, text))
  // The text means the global, even where the module has a name of its own like it.
  const isHidden = define.text.startsWith(define.names[0]) && !isUndeclared(walk, define.names[0])
  return isHidden ? `${globalObjectOf(walk)}.${define.text}` : define.text
}

function visitSymbol(walk: Walk, node: Identifier, symbol: number, flags: number): void {
  const { symbolFlags } = walk.summary
  if (flags & SiteFlag.Writes) {
    symbolFlags[symbol] |= SymbolFlag.Reassigned
    if (symbolFlags[symbol] & SymbolFlag.Import) {
      report(walk, node, {
        severity: 'error',
        code: 'assign-to-import',
        message: `Cannot assign to the import "${node.name}"`,
        note: 'Imports are read-only. Export a function that changes the value, and call that.',
      })
    }
  }
  const inside = symbol === walk.ownClass ? SiteFlag.InsideOwnClass : 0
  const borrowed = walk.borrowed === node ? SiteFlag.Borrowed : 0
  addSite(walk, SiteKind.Name | flags | inside | borrowed, node.start, node.end, symbol)
}

/** Takes care of a name of which only `keys` are used. `flag` says how. */
export function visitKeysOf(walk: Walk, node: Node, keys: string[] | undefined, flag: number): boolean {
  const name = keys && node.type === 'Identifier' ? walk.names.get(node.name) : undefined
  if (!name) return false
  if (name.usage) {
    for (const key of keys!) name.usage.read.add(key)
    walk.usedByName = node
  }
  if (name.depth > 0 || name.symbol < 0 || !(walk.summary.symbolFlags[name.symbol] & SymbolFlag.Import))
    return false
  addSite(walk, SiteKind.Name | flag, node.start, node.end, name.symbol, addText(walk, JSON.stringify(keys)))
  return true
}

/** At the top of a CommonJS module, `this` and `arguments` lead to its exports. */
function giveExportsAway(walk: Walk): void {
  const usage = walk.names.get('exports')?.usage
  if (usage) usage.escapes = true
}

function visitGlobal(walk: Walk, node: Identifier, name: Name, flags: number): void {
  const { text } = name
  const isCommonJs = walk.summary.format === 'cjs'
  const define = flags & SiteFlag.Writes ? undefined : findDefine(walk, node, text)
  if (define) return replaceName(walk, node, flags, textOfDefine(walk, define))
  if (isCommonJs && (text === 'module' || text === 'exports')) {
    walk.needsCommonJs = true
    return
  }
  markGlobal(walk, name)
  if (text === 'exports') walk.usesCommonJsExports = true
  if (text === 'arguments' && walk.thisValue === 'module') giveExportsAway(walk)
  if (text === 'require' && !(flags & SiteFlag.Writes)) {
    addSite(walk, SiteKind.RequireValue | flags, node.start, node.end)
  } else if (text === 'global' && !walk.defines.hasNodeGlobals && (isCommonJs || !(flags & SiteFlag.Writes)))
    replaceName(walk, node, flags, globalObjectOf(walk))
  else if (walk.isSloppy && flags & SiteFlag.Writes) {
    // Strict code may not create a global by assigning to it.
    if (text === 'arguments' || text === 'eval') refuseSloppy(walk, node, `Assigning to "${text}"`)
    else replaceName(walk, node, flags, `${globalObjectOf(walk)}.${text}`)
  }
}

/** A name that is read, written or declared, as `flags` say. */
export function visitIdentifier(walk: Walk, node: Identifier, flags: number): void {
  const name = nameOf(walk, node.name)
  if (name.usage && !(flags & SiteFlag.Declares) && walk.usedByName !== node) name.usage.escapes = true
  const strictName = walk.summary.format === 'cjs' ? strictNameOf(node.name) : undefined
  if (strictName) {
    walk.needsCommonJs = true
    return replaceName(walk, node, flags, strictName)
  }
  if (name.depth > 0) {
    if (flags & SiteFlag.Writes) name.isAssigned = true
    if (name.leaked?.depth === name.depth) name.leaked.isUsedOutside = walk.needsCommonJs = true
  } else if (name.symbol >= 0) visitSymbol(walk, node, name.symbol, flags)
  else visitGlobal(walk, node, name, flags)
}

/** Takes care of a member expression that is a define, or a property of an import or of `import.meta`. */
export function visitKnownMember(
  walk: Walk,
  node: Node & { type: 'MemberExpression' },
  flags: number,
): boolean {
  const property = propertyOf(node)
  const { object } = node
  if (property === 'exports' && object.type === 'Identifier' && object.name === 'module')
    walk.usesCommonJsExports ||= isUndeclared(walk, 'module')
  if (property === undefined || flags & SiteFlag.Writes) return false
  const define = findDefine(walk, node, property)
  if (define) replaceRange(walk, node.start, node.end, textOfDefine(walk, define))
  else if (isImportMeta(object))
    addSite(walk, SiteKind.ImportMeta, node.start, node.end, addText(walk, property))
  else if (object.type === 'Identifier') {
    const name = walk.names.get(object.name)
    if (walk.isSloppy && property === 'callee' && object.name === 'arguments')
      return rewriteCallee(walk, node)
    const isProcessEnv = property === 'env' && object.name === 'process' && isUndeclared(walk, 'process')
    if (isProcessEnv && !walk.defines.hasNodeGlobals) {
      // Packages read settings from it without asking whether there is one. A page may still provide it.
      const process = `${globalObjectOf(walk)}.process`
      replaceRange(walk, node.start, node.end, `(${process} && ${process}.env || {})`)
      return true
    }
    if (!name || name.depth > 0 || name.symbol < 0) return false
    const isPlain = object.start === node.start && object.end - object.start === object.name.length
    if (!isPlain || !(walk.summary.symbolFlags[name.symbol] & SymbolFlag.Import)) return false
    const ways =
      (walk.borrowed === object ? SiteFlag.BorrowsObject : 0) | (node.optional ? SiteFlag.Optional : 0)
    addSite(walk, SiteKind.Member | flags | ways, node.start, node.end, name.symbol, addText(walk, property))
  } else return false
  return true
}

/** Follows up a Member site with the next property, as a namespace may hold another: `z.coerce.number()`. */
export function visitNextMember(walk: Walk, node: Node & { type: 'MemberExpression' }, flags: number): void {
  const { data, length } = walk.sites
  const { object } = node
  const last = length - SITE_SIZE
  const kind = siteKind(data, last)
  if (last < 0 || (kind !== SiteKind.Member && kind !== SiteKind.NextMember) || node.optional) return
  const property = propertyOf(node)
  if (
    property !== undefined &&
    object.type === 'MemberExpression' &&
    !object.computed &&
    object.start === node.start &&
    siteEnd(data, last) === object.end
  ) {
    addSite(walk, SiteKind.NextMember | flags, object.end, node.end, 0, addText(walk, property))
  }
}

/** Takes care of `require('constant')`, and notes a direct `eval`. */
export function visitKnownCall(
  walk: Walk,
  node: Node & { type: 'CallExpression' },
  callee: Identifier,
): boolean {
  if (callee.name === 'eval' && isUndeclared(walk, 'eval') && !node.optional) {
    walk.summary.hasDirectEval = true
    report(walk, callee, {
      severity: 'warning',
      code: 'direct-eval',
      message:
        'Direct "eval" may not see imports under their names, and keeps this file from being minified well',
      note: 'If it needs no local variables, write (0, eval)(...).',
    })
  }
  if (callee.name !== 'require' || !isUndeclared(walk, 'require')) return false
  walk.needsCommonJs = true
  const specifier = node.arguments.length === 1 ? stringOf(node.arguments[0]) : undefined
  if (specifier === undefined) return false
  addImportSite(walk, 'require', node, specifier, node.arguments[0])
  return true
}

/** Takes care of `require.main === module`, which in a bundle for Node asks what `import.meta.main` does. */
export function visitMainTest(walk: Walk, node: Node & { type: 'BinaryExpression' }): boolean {
  if (walk.summary.format !== 'cjs' || !walk.defines.hasNodeGlobals || !/^[!=]==?$/.test(node.operator))
    return false
  const isGlobal = (part: Node, name: string): boolean =>
    part.type === 'Identifier' && part.name === name && isUndeclared(walk, name)
  const isMain = (part: Node): boolean =>
    part.type === 'MemberExpression' && propertyOf(part) === 'main' && isGlobal(part.object, 'require')
  const sides = [node.left, node.right]
  if (!sides.some(isMain) || !sides.some((side) => isGlobal(side, 'module'))) return false
  walk.needsCommonJs = true
  if (node.operator[0] === '!') replaceRange(walk, node.start, node.start, '!')
  addSite(walk, SiteKind.ImportMeta, node.start, node.end, addText(walk, 'main'))
  return true
}

export function addImportSite(
  walk: Walk,
  kind: 'require' | 'dynamic',
  node: Range,
  specifier: string,
  source: Range,
): void {
  const kindOfSite = kind === 'require' ? SiteKind.Require : SiteKind.DynamicImport
  const record = addRecord(walk, kind, specifier, source)
  walk.recordOf.set(node, record)
  addSite(walk, kindOfSite, node.start, node.end, record)
}

export function isConsoleMethod(walk: Walk, callee: Node): boolean {
  if (callee.type !== 'MemberExpression' || callee.object.type !== 'Identifier') return false
  return callee.object.name === 'console' && isUndeclared(walk, 'console')
}

export function visitThis(walk: Walk, node: Node): void {
  if (walk.thisValue === 'function') walk.usesThis = true
  else if (walk.thisValue === 'global') replaceRange(walk, node.start, node.end, globalObjectOf(walk))
  else if (walk.thisValue === 'factory')
    replaceRange(walk, node.start, node.end, `(this || ${globalObjectOf(walk)})`)
  else if (walk.summary.format === 'cjs') {
    walk.needsCommonJs = true
    giveExportsAway(walk)
  } else replaceRange(walk, node.start, node.end, '(void 0)')
}

export function noteTopLevelAwait(walk: Walk): void {
  walk.summary.hasTopLevelAwait = walk.needsModule = true
}

export function refuseDecorator(walk: Walk, node: Node): void {
  const isAccessor = node.type === 'AccessorProperty'
  report(walk, node, {
    severity: 'error',
    code: 'unsupported-syntax',
    message: `Browsers cannot run ${isAccessor ? '"accessor" fields' : 'standard decorators'}, and Volt cannot lower them`,
    note: isAccessor
      ? 'Write a getter and a setter, or set "experimentalDecorators": true in tsconfig.json, which holds for .ts, .tsx and .jsx files.'
      : 'Set "experimentalDecorators": true in tsconfig.json, which holds for .ts, .tsx and .jsx files, or compile this file with a Babel or SWC plugin.',
  })
}
