import type { Node } from 'oxc-parser'
import { propertyOf, stringOf } from '../../syntax/nodes.ts'
import { type Constant, findDefine, UNKNOWN } from './defines.ts'
import { isUndeclared } from './scopes.ts'
import type { Walk } from './walk-state.ts'

/** In CommonJS these are known. Hiding `define` makes UMD take its CommonJS branch beside an AMD loader. */
const COMMONJS_TYPES = new Map([
  ['require', 'function'],
  ['define', 'undefined'],
])

export function knownTypeOf(walk: Walk, operand: Node): string | undefined {
  if (walk.summary.format !== 'cjs' || operand.type !== 'Identifier') return undefined
  return isUndeclared(walk, operand.name) ? COMMONJS_TYPES.get(operand.name) : undefined
}

export function compare(operator: string, left: Constant, right: Constant): Constant {
  if (left === UNKNOWN || right === UNKNOWN) return UNKNOWN
  const isLoose = operator.length === 2
  const [a, b] = isLoose ? [left ?? null, right ?? null] : [left, right]
  // Loose equality across types coerces, which is not worth folding.
  if (isLoose && typeof a !== typeof b && a !== null && b !== null) return UNKNOWN
  return (a === b) === (operator[0] === '=')
}

/** The value of an expression without effects, once defines are applied. */
export function constantOf(walk: Walk, node: Node): Constant {
  switch (node.type) {
    case 'Literal':
      return 'regex' in node || 'bigint' in node ? UNKNOWN : node.value
    case 'TemplateLiteral':
      return stringOf(node) ?? UNKNOWN
    case 'ChainExpression':
      return constantOf(walk, node.expression)
    case 'Identifier':
    case 'MemberExpression': {
      const name = node.type === 'Identifier' ? node.name : propertyOf(node)
      const define = name === undefined ? undefined : findDefine(walk, node, name)
      if (define) return define.value
      return node.type === 'Identifier' && name === 'undefined' && isUndeclared(walk, name)
        ? undefined
        : UNKNOWN
    }
    case 'UnaryExpression': {
      const type = node.operator === 'typeof' ? knownTypeOf(walk, node.argument) : undefined
      const value = type ? UNKNOWN : constantOf(walk, node.argument)
      if (value === UNKNOWN) return type ?? UNKNOWN
      if (node.operator === 'typeof') return typeof value
      if (node.operator === 'void') return undefined
      return node.operator === '!' ? !value : UNKNOWN
    }
    case 'BinaryExpression': {
      if (node.operator[1] !== '=' || node.operator[0] === '<' || node.operator[0] === '>') return UNKNOWN
      const right = constantOf(walk, node.right)
      return right === UNKNOWN ? UNKNOWN : compare(node.operator, constantOf(walk, node.left), right)
    }
    default:
      return UNKNOWN
  }
}

export function truthOf(walk: Walk, node: Node): boolean | undefined {
  const value = constantOf(walk, node)
  return value === UNKNOWN ? undefined : Boolean(value)
}
