// Tests and constants that depend on top-level names, written down for the linker:
//
//   import { DEBUG } from './flags.js'
//   if (DEBUG && verbose()) showPanel()        ['&&', ['symbol', DEBUG], ['unknown']]
import type { Node } from 'oxc-parser'
import { propertyOf, stringOf } from '../../syntax/nodes.ts'
import { constantOf } from './constants.ts'
import { UNKNOWN } from './defines.ts'
import type { Formula, Path } from './facts.ts'
import { SymbolFlag } from './summary.ts'
import type { Walk } from './walk-state.ts'

const NOT_KNOWN: Formula = ['unknown']
/** Each `&&` of a chain asks about all that is left of it, which would take quadratic time. */
const DEEPEST = 8
const LONGEST_PATH = 4
const LONGEST_STRING = 200

/** For a top-level name and the properties that are read from it. */
export function pathOf(walk: Walk, node: Node, room = LONGEST_PATH): Path | undefined {
  if (node.type === 'Identifier') {
    const name = walk.names.get(node.name)
    return name && name.depth === 0 && name.symbol >= 0 ? [name.symbol] : undefined
  }
  if (node.type === 'ChainExpression') return pathOf(walk, node.expression, room)
  if (node.type !== 'MemberExpression' || room === 1) return undefined
  const property = propertyOf(node)
  const path = property === undefined ? undefined : pathOf(walk, node.object, room - 1)
  path?.push(property!)
  return path
}

/** Only an import can be a namespace, and only a namespace has properties that are constant. */
function namespacePathOf(walk: Walk, node: Node): Path | undefined {
  const path = pathOf(walk, node)
  return path && walk.summary.symbolFlags[path[0]] & SymbolFlag.Import ? path : undefined
}

function literalOf(walk: Walk, node: Node): Formula {
  const value = constantOf(walk, node)
  if (value === undefined) return ['value']
  // JSON has no infinity.
  const isKept = typeof value === 'string' ? value.length <= LONGEST_STRING : value !== Infinity
  return value !== UNKNOWN && isKept ? ['value', value] : NOT_KNOWN
}

export function formulaOf(walk: Walk, node: Node, room = DEEPEST): Formula {
  if (room === 0) return NOT_KNOWN
  switch (node.type) {
    case 'Identifier':
    case 'MemberExpression':
    case 'ChainExpression': {
      const path = node.type === 'Identifier' ? pathOf(walk, node) : namespacePathOf(walk, node)
      return path ? ['symbol', path] : literalOf(walk, node)
    }
    case 'UnaryExpression': {
      if (node.operator !== '!') return literalOf(walk, node)
      const operand = formulaOf(walk, node.argument, room - 1)
      return operand === NOT_KNOWN ? operand : ['!', operand]
    }
    case 'LogicalExpression': {
      if (node.operator === '??') return NOT_KNOWN
      const [left, right] = [formulaOf(walk, node.left, room - 1), formulaOf(walk, node.right, room - 1)]
      return left === NOT_KNOWN && right === NOT_KNOWN ? left : [node.operator, left, right]
    }
    case 'BinaryExpression': {
      const { operator } = node
      if (operator === 'in') {
        const key = stringOf(node.left)
        const path = key === undefined ? undefined : namespacePathOf(walk, node.right)
        return path ? ['in', path, key!] : NOT_KNOWN
      }
      if (operator !== '===' && operator !== '!==' && operator !== '==' && operator !== '!=') return NOT_KNOWN
      const left = formulaOf(walk, node.left, room - 1)
      const right = left === NOT_KNOWN ? left : formulaOf(walk, node.right, room - 1)
      return right === NOT_KNOWN ? right : [operator, left, right]
    }
    default:
      return literalOf(walk, node)
  }
}

export function dependsOnSymbols(formula: Formula): boolean {
  const [kind] = formula
  if (kind === 'unknown' || kind === 'value') return false
  if (kind === 'symbol' || kind === 'in') return true
  return dependsOnSymbols(formula[1]) || (kind !== '!' && dependsOnSymbols(formula[2]))
}
