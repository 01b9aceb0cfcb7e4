import type { Directive, Node, Statement } from 'oxc-parser'
import { noteDeclarator } from './usage.ts'
import { addSymbol, type Name, nameOf, type Walk } from './walk-state.ts'

export type Body = (Directive | Statement)[]

export function isUndeclared(walk: Walk, text: string): boolean {
  const name = walk.names.get(text)
  return name === undefined || (name.depth === 0 && name.symbol < 0)
}

export function markGlobal(walk: Walk, name: Name): void {
  if (name.isGlobal) return
  name.isGlobal = true
  walk.summary.globals.push(name.text)
}

export function markInner(walk: Walk, name: Name): void {
  if (name.isInner) return
  name.isInner = true
  walk.summary.innerNames.push(name.text)
}

export type Declare = (walk: Walk, text: string) => void

/** Declares a name in the scope that was opened last. */
export function declareInner(walk: Walk, text: string): void {
  const name = nameOf(walk, text)
  name.depth++
  markInner(walk, name)
  walk.declared.push(name)
}

export function declareTopLevel(walk: Walk, text: string): void {
  const name = nameOf(walk, text)
  if (name.symbol < 0) name.symbol = addSymbol(walk, text, 0)
}

/** Closes the scopes opened since `walk.declared` had this length. */
export function closeScope({ declared }: Walk, length: number): void {
  while (declared.length > length) declared.pop()!.depth--
}

export function declarePattern(walk: Walk, pattern: Node | null, declare: Declare): void {
  switch (pattern?.type) {
    case 'Identifier':
      return declare(walk, pattern.name)
    case 'AssignmentPattern':
      return declarePattern(walk, pattern.left, declare)
    case 'RestElement':
      return declarePattern(walk, pattern.argument, declare)
    case 'Property':
      return declarePattern(walk, pattern.value, declare)
    case 'ArrayPattern':
      for (const element of pattern.elements) declarePattern(walk, element, declare)
      return
    case 'ObjectPattern':
      for (const property of pattern.properties) declarePattern(walk, property, declare)
  }
}

function declareAll(
  walk: Walk,
  { declarations }: Node & { type: 'VariableDeclaration' },
  declare: Declare,
): void {
  for (const declarator of declarations) {
    declarePattern(walk, declarator.id, declare)
    noteDeclarator(walk, declarator)
  }
}

/** Declares what a statement adds to its block: all but `var`. */
export function declareLexical(walk: Walk, node: Node | null, declare: Declare): void {
  if (node?.type === 'VariableDeclaration') {
    if (node.kind !== 'var') declareAll(walk, node, declare)
  } else if (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') {
    if (node.id) declare(walk, node.id.name)
  }
}

/**
 * Declares every `var` in a statement, however deep, short of nested functions.
 * `declareFunction` is given the functions that are declared in its blocks.
 */
export function declareVars(
  walk: Walk,
  node: Node | null,
  declare: Declare,
  declareFunction?: Declare,
): void {
  switch (node?.type) {
    case 'VariableDeclaration':
      if (node.kind === 'var') declareAll(walk, node, declare)
      return
    case 'BlockStatement':
    case 'SwitchCase':
      for (const child of node.type === 'SwitchCase' ? node.consequent : node.body) {
        if (child.type !== 'FunctionDeclaration') declareVars(walk, child, declare, declareFunction)
        else if (!child.async && !child.generator) declareFunction?.(walk, child.id!.name)
      }
      return
    case 'IfStatement':
      declareVars(walk, node.consequent, declare, declareFunction)
      return declareVars(walk, node.alternate, declare, declareFunction)
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
      declareVars(walk, node.type === 'ForStatement' ? node.init : node.left, declare)
      return declareVars(walk, node.body, declare, declareFunction)
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'LabeledStatement':
    case 'WithStatement':
    case 'CatchClause':
      return declareVars(walk, node.body, declare, declareFunction)
    case 'SwitchStatement':
      for (const branch of node.cases) declareVars(walk, branch, declare, declareFunction)
      return
    case 'TryStatement':
      declareVars(walk, node.block, declare, declareFunction)
      declareVars(walk, node.handler, declare, declareFunction)
      return declareVars(walk, node.finalizer, declare, declareFunction)
  }
}
