// Follows constants from module to module, and finds the branches that they kill:
//
//   flags.js: export const DEBUG = false        main.js: if (DEBUG) import('./panel.js')
//
// Nothing in that branch is live, so panel.js gets no chunk.
import { compare } from '../../compile/summary/constants.ts'
import { type Constant, UNKNOWN } from '../../compile/summary/defines.ts'
import type { Formula } from '../../compile/summary/facts.ts'
import { siteOperand } from '../../compile/summary/summary.ts'
import { bindPath, hasExport } from './bind.ts'
import { factOf } from './facts.ts'
import type { Binding, Link, Node } from './nodes.ts'

/** Deeper chains of constants that are made from each other are not followed. */
const DEEPEST = 50
const LONGEST_INLINED = 40

function constantOf(link: Link, { symbol, property, isDefaultOf }: Binding, depth: number): Constant {
  const owner = link.owners[symbol]
  if (property !== undefined || isDefaultOf || symbol >= owner.extras || depth > DEEPEST) return UNKNOWN
  if (!link.constants.has(symbol)) {
    // One that is made from itself stays unknown.
    link.constants.set(symbol, UNKNOWN)
    const formula = factOf(owner, 'constants', symbol - owner.symbols)
    if (formula) link.constants.set(symbol, valueOf(link, owner, formula, depth + 1))
  }
  return link.constants.get(symbol)
}

function valueOf(link: Link, node: Node, formula: Formula, depth: number): Constant {
  switch (formula[0]) {
    case 'unknown':
      return UNKNOWN
    case 'value':
      return formula[1]
    case 'symbol':
    case 'in': {
      const { binding, rest } = bindPath(link, node, formula[1])
      if (rest.length > 0) return UNKNOWN
      if (binding === 'missing') return formula[0] === 'symbol' && formula[1].length > 1 ? undefined : UNKNOWN
      return formula[0] === 'in'
        ? (hasExport(link, binding, formula[2]) ?? UNKNOWN)
        : constantOf(link, binding, depth)
    }
    case '!': {
      const truth = truthOf(link, node, formula[1], depth)
      return truth === undefined ? UNKNOWN : !truth
    }
    case '&&':
    case '||': {
      const left = valueOf(link, node, formula[1], depth)
      return left === UNKNOWN || Boolean(left) === (formula[0] === '||')
        ? left
        : valueOf(link, node, formula[2], depth)
    }
    default:
      return compare(
        formula[0],
        valueOf(link, node, formula[1], depth),
        valueOf(link, node, formula[2], depth),
      )
  }
}

/** `unknown && false` has no known value, but is falsy. */
function truthOf(link: Link, node: Node, formula: Formula, depth: number): boolean | undefined {
  if (formula[0] === '&&' || formula[0] === '||') {
    const decisive = formula[0] === '||'
    const [left, right] = [truthOf(link, node, formula[1], depth), truthOf(link, node, formula[2], depth)]
    return left === decisive || right === decisive ? decisive : left === right ? left : undefined
  }
  const value = valueOf(link, node, formula, depth)
  return value === UNKNOWN ? undefined : Boolean(value)
}

export function isDeadBranch(link: Link, node: Node, at: number): boolean {
  const { sites, texts } = node.summary
  return truthOf(link, node, JSON.parse(texts[siteOperand(sites, at)]) as Formula, 0) === false
}

/** The text that stands for an imported constant in a test, which lets the minifier remove the test. */
export function literalFor(link: Link, binding: Binding): string | undefined {
  const value = constantOf(link, binding, 0)
  const text = value === UNKNOWN ? undefined : (JSON.stringify(value) ?? 'void 0')
  return text !== undefined && text.length <= LONGEST_INLINED ? `(${text})` : undefined
}
