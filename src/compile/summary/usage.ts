// Finds out how an object is used: by a few names only, or as a whole.
//
//   const { a } = await import('./x.js')        only `a`
//   var React = require('react')                only what follows `React.`, unless `React` is passed on
//   class A extends B {}                        B is borrowed: nobody can give it a setter here
import type { Node } from 'oxc-parser'
import { propertyOf, stringOf } from '../../syntax/nodes.ts'
import type { UsedNames } from './facts.ts'
import { SiteFlag } from './summary.ts'
import { createUsage, nameOf, type Usage, type Walk } from './walk-state.ts'

type NodeOf<Type extends Node['type']> = Node & { type: Type }

/** The `require()` or `import()` whose exports are the value of `node`. */
function loadOf(node: Node | null): Node | undefined {
  if (node?.type === 'AwaitExpression')
    return node.argument.type === 'ImportExpression' ? node.argument : undefined
  const isRequire =
    node?.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require'
  return isRequire ? node : undefined
}

/** The keys that a pattern takes, if it names them all. */
export function keysOf(pattern: Node): string[] | undefined {
  if (pattern.type !== 'ObjectPattern') return undefined
  const keys: string[] = []
  for (const property of pattern.properties) {
    if (property.type !== 'Property') return undefined
    const { key, computed } = property
    const text = key.type === 'Identifier' && !computed ? key.name : stringOf(key)
    if (text === undefined) return undefined
    keys.push(text)
  }
  return keys
}

/** The same for `{ a, b: c }`, where nothing runs between reading one key and the next. */
export function flatKeysOf(pattern: Node): string[] | undefined {
  const isFlat =
    pattern.type === 'ObjectPattern' && pattern.properties.every(({ value }) => value?.type === 'Identifier')
  return isFlat && pattern.properties.length > 0 ? keysOf(pattern) : undefined
}

/**
 * Follows what a module's exports are given to. A variable is followed by its name alone, from the start of
 * its scope, so another of that name can only make more seem used.
 */
function follow(walk: Walk, load: Node, target: Node): void {
  const keys = keysOf(target)
  if (keys) walk.usages.set(load, createUsage(keys))
  else if (target.type === 'Identifier')
    walk.usages.set(load, (nameOf(walk, target.name).usage ??= createUsage()))
}

/** Has to see a declarator before any code that can mention its variable. */
export function noteDeclarator(walk: Walk, { id, init }: NodeOf<'VariableDeclarator'>): void {
  const load = loadOf(init)
  if (load) follow(walk, load, id)
}

/** For `import('./x.js').then(({ a }) => …)`. */
export function noteThen(walk: Walk, callee: NodeOf<'MemberExpression'>, [handler]: Node[]): void {
  if (callee.object.type !== 'ImportExpression' || propertyOf(callee) !== 'then') return
  if (handler?.type !== 'ArrowFunctionExpression' && handler?.type !== 'FunctionExpression') return
  if (handler.params.length > 0) follow(walk, callee.object, handler.params[0])
  else walk.usages.set(callee.object, createUsage())
  if (handler.type === 'FunctionExpression') walk.seenByArguments.push(callee.object)
}

/** For an expression whose value is dropped. */
export function noteUnused(walk: Walk, expression: Node): void {
  const load = expression.type === 'ImportExpression' ? expression : loadOf(expression)
  if (load) walk.usages.set(load, createUsage())
}

function usageOf(walk: Walk, object: Node): Usage | undefined {
  if (object.type === 'Identifier') return walk.names.get(object.name)?.usage
  const load = loadOf(object)
  return load && walk.usages.set(load, createUsage()).get(load)
}

/** Notes a property that is read, written or called, as `flags` say, before its object is walked. */
export function noteMember(walk: Walk, node: NodeOf<'MemberExpression'>, flags: number): void {
  const { object } = node
  const property = propertyOf(node)
  const leadsToPrototype = property === 'prototype' || property === '__proto__'
  // A method gets the object as `this`, and whoever holds the prototype can give it accessors.
  const isGivenAway =
    flags & SiteFlag.Called ||
    (flags & SiteFlag.Writes
      ? leadsToPrototype || property === undefined
      : leadsToPrototype && walk.borrowed !== node)
  walk.borrowed = isGivenAway ? undefined : object

  const usage = usageOf(walk, object)
  if (!usage) return
  walk.usedByName = object
  if (property === undefined || leadsToPrototype) usage.escapes = true
  else if (flags & SiteFlag.Writes) usage.written.push(property)
  else usage.read.add(property)
  if (flags & SiteFlag.Called) usage.called.add(property!)
}

export function usedNamesOf({ read, called }: Usage): UsedNames {
  return { read: [...read], called: [...called] }
}

/** Puts down, for each record, the names that are used of it. */
export function recordUsedNames(walk: Walk): void {
  const { summary, names, usages, facts } = walk
  if (usages.size === 0 || summary.hasDirectEval) return
  if (names.get('arguments')?.isGlobal) for (const load of walk.seenByArguments) usages.delete(load)
  for (const { symbol } of summary.exports) {
    const usage = names.get(summary.symbols[symbol])?.usage
    if (usage) usage.escapes = true
  }
  for (const [load, usage] of usages) {
    const record = walk.recordOf.get(load)
    if (record !== undefined && !usage.escapes) (facts.usedNames ??= {})[record] = usedNamesOf(usage)
  }
}
