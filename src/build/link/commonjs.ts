// What is known of the exports of CommonJS, through any number of `module.exports = require(…)`:
//
//   react/index.js: module.exports = require('./cjs/react.js')        cjs/react.js: exports.useState = function () {}
//
// Neither sets `__esModule`, so `import React` is the exports themselves, and `React.useState` uses one export.
import { commonJsFactsOf } from './facts.ts'
import type { Node } from './nodes.ts'

export interface KnownExports {
  setsEsModule: boolean
  /** The exports that may be called with any `this`. */
  ignoreThis: Set<string>
}

const known = new WeakMap<Node, KnownExports | undefined>()

function findExports(start: Node): KnownExports | undefined {
  const nodes = new Set<Node | undefined>([start])
  const found: KnownExports = { setsEsModule: false, ignoreThis: new Set() }
  const doubted: string[] = []
  for (const node of nodes) {
    const facts = node?.kind === 'cjs' ? commonJsFactsOf(node) : undefined
    if (!facts) return undefined
    found.setsEsModule ||= facts.setsEsModule
    for (const name of facts.ignoreThis) found.ignoreThis.add(name)
    doubted.push(...facts.mayUseThis)
    for (const record of facts.forwards) nodes.add(node!.targets[record])
  }
  for (const name of doubted) found.ignoreThis.delete(name)
  return found
}

/** The module behind a facade, or the node itself. */
export function commonJsOf(node: Node): Node | undefined {
  return node.kind === 'cjs' ? node : node.kind === 'facade' ? node.targets[0] : undefined
}

/** Nothing unless the module uses its exports by name only. */
export function knownExportsOf(node: Node): KnownExports | undefined {
  const module = commonJsOf(node)
  if (module && !known.has(module)) known.set(module, findExports(module))
  return module && known.get(module)
}

export function ignoresThis(node: Node, name: string): boolean {
  return knownExportsOf(node)?.ignoreThis.has(name) === true
}
