// The state of tree shaking, and the ways to add to its lists of work. shake.ts works those lists off.
import type { UsedNames } from '../../compile/summary/facts.ts'
import { commonJsOf, ignoresThis } from './commonjs.ts'
import type { Judge } from './conditions.ts'
import type { Binding, Link, Node } from './nodes.ts'

/** How an import leads to a node, which also orders those of one record. */
export const Rank = {
  Target: 0,
  /** It passes on a name that is used. */
  Through: 1,
  /** It declares a name that is used. */
  Owner: 2,
  /** The same, where every module in between is kept for its own sake. */
  OwnerOnTheWay: 3,
} as const

export interface Shaker {
  link: Link
  symbols: number[]
  nodes: Node[]
  /** By node and own symbol: the statement that declares it, or several. */
  declarations: (Array<number | number[] | undefined> | undefined)[]
  /** By link-wide symbol: whether this import's use is noted already. */
  isNoted: Uint8Array
  /** By node: whether its own effects are kept. */
  isRunning: Uint8Array
  /** Nodes that are loaded for their own sake, though perhaps none of their symbols is used. */
  started: Node[]
  judge: Judge
  /** By link-wide symbol: whether live code passes the value on. */
  hasEscaped: Uint8Array
  /** Statements that have no effects for as long as none of these symbols escapes. */
  onTrust: [node: Node, statement: number, symbols: number[]][]
  /** Exports of CommonJS that were found to be used. No name stands for all of them. */
  commonJsUses: [node: Node, name: string | undefined][]
}

export function include({ nodes }: Shaker, node: Node): void {
  if (node.isIncluded) return
  node.isIncluded = true
  nodes.push(node)
}

export function start(shaker: Shaker, node: Node): void {
  include(shaker, node)
  if (node.kind === 'esm') shaker.started.push(node)
}

export function mark({ link, symbols }: Shaker, symbol: number): void {
  if (link.isLive[symbol]) return
  link.isLive[symbol] = true
  symbols.push(symbol)
}

/** Keeps some exports of CommonJS, or with no `names` all. One that is called may reach the others through `this`. */
export function useExports({ commonJsUses }: Shaker, owner: Node, names: UsedNames | undefined): void {
  const node = commonJsOf(owner)
  if (!node || node.isExposed) return
  if (names?.called.every((name) => ignoresThis(node, name)))
    for (const name of names.read) commonJsUses.push([node, name])
  else commonJsUses.push([node, undefined])
}

/** Notes that `node` uses a binding in a way that lets it do anything with the value. */
export function useFreely(
  shaker: Shaker,
  node: Node,
  binding: Binding,
  record: number,
  localName?: string,
): void {
  const { symbol, property } = binding
  shaker.hasEscaped[symbol] = 1
  useExports(
    shaker,
    shaker.link.owners[symbol],
    property === undefined ? undefined : { read: [property], called: [] },
  )
  use(shaker, node, binding, record, localName)
}

/** Notes that `node` uses a binding that came through `record`, and calls it `localName`. */
export function use(shaker: Shaker, node: Node, binding: Binding, record: number, localName?: string): void {
  const { symbol, through } = binding
  const owner = shaker.link.owners[symbol]
  mark(shaker, symbol)
  if (localName === undefined || localName !== owner.summary.symbols[symbol - owner.symbols])
    node.aliases.push(symbol)
  if (owner === node) return
  node.uses.push(symbol)
  if (record < 0) return
  if (through) for (const passing of through) reach(shaker, node, record, Rank.Through, passing)
  node.reached.push(
    record,
    through || !node.targets[record]?.sideEffects ? Rank.Owner : Rank.OwnerOnTheWay,
    owner.index,
  )
}

export function reach(shaker: Shaker, node: Node, record: number, rank: number, target: Node): void {
  include(shaker, target)
  node.reached.push(record, rank, target.index)
}
