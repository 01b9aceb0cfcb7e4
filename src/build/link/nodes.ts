// The linker's own view of a graph. Summaries never change; all that linking learns is kept here.
import type { Diagnostic } from '../../base/diagnostics/diagnostic.ts'
import { postOrder } from '../../base/walks.ts'
import type { CompiledModule } from '../../compile/compiled-module.ts'
import type { Constant } from '../../compile/summary/defines.ts'
import { OPAQUE_SUMMARY, type Summary } from '../../compile/summary/summary.ts'
import type { Stars } from '../../graph/exports.ts'
import type { GraphModule } from '../../graph/graph.ts'
import type { Chunk } from './chunk.ts'

/**
 * CommonJS is two nodes. `cjs` only defines `require_x`, and so can go anywhere. `facade` is the ES
 * module that importers see: it calls `require_x()` at its own place in the order. A global has only a facade.
 */
export type NodeKind = 'esm' | 'cjs' | 'facade' | 'external'

/** The symbols that the linker adds to every node, as offsets from `Node.extras`. */
export const Extra = {
  Namespace: 0,
  /** `require_x` of CommonJS, `init_x` of a wrapped ES module. */
  Wrapper: 1,
  /** A facade's `module.exports`, or what `require` gives for an ES module. */
  Exports: 2,
  /** A facade's namespace by Node's rule for `default`. */
  NodeNamespace: 3,
  Count: 4,
} as const

/** How much it matters when a node's own code runs. */
export const Sensitivity = {
  None: 0,
  /** It may see what others do, but does nothing that they see: among such nodes, any order will do. */
  Reads: 1,
  Acts: 2,
} as const

/** What an import comes to. */
export interface Binding {
  symbol: number
  /** A property to read from the symbol at each use. */
  property?: string
  /** The value is the default export of the CommonJS exports in the symbol. */
  isDefaultOf?: boolean
  /** Modules that pass the name on and would otherwise be left out. */
  through?: Node[]
}

export interface Node {
  /** Its place in a depth-first order of the whole graph. */
  index: number
  kind: NodeKind
  id: string
  /** Unset for an external, and for a global's facade. */
  module: CompiledModule | undefined
  /** Empty but for `esm` and `cjs`. */
  summary: Summary
  /** Set on the facade of an external that is not imported: its global, or in CommonJS its id. */
  global: string | undefined
  sideEffects: boolean
  /** By record. A facade's only target is its `cjs` node. */
  targets: (this | undefined)[]
  stars: Stars<this> | undefined
  /** The link-wide numbers of its first own symbol and of its first extra one. */
  symbols: number
  extras: number

  isIncluded: boolean
  liveStatements: Uint8Array | undefined
  /** Whether its whole set of exports is seen: as a namespace, or as the exports of a file. */
  isExposed: boolean
  /** Otherwise, those that are seen: through `const { a } = await import()`, or by name of CommonJS. */
  seenExports: Set<string> | undefined
  /** Pairs of a table and an index, for each of its facts that the linker has read. */
  consulted: (string | number)[] | undefined
  hasWarnings: boolean
  /** Other nodes' symbols that its live code uses, and those among them that it knows by another name. */
  uses: number[]
  aliases: number[]
  /** Triples of a record, a rank and a node's index, for each node that an import in use leads to. */
  reached: number[]
  required: Node[]
  dynamic: Node[]
  /** The refs of emitted files whose URLs it uses. */
  files: string[]

  /** What has to run before it, in order. */
  imports: Node[]
  /** `imports` and `required`: all that has to be there. */
  edges: Node[]
  /** A Sensitivity. */
  sensitivity: number
  /** Neither it nor anything that it imports is sensitive, so it may run at any time. */
  isInert: boolean
  isAsync: boolean
  /** It may still be waiting to run while a lazy import loads. */
  isLate: boolean
  isInCycle: boolean
  /** The roots that have to load it. Nodes with the same roots share one array. */
  roots: readonly number[]
  /** Its code runs when `init_x()` is called, rather than where it stands. */
  isWrapped: boolean
  chunk: Chunk | undefined
}

export interface Link {
  nodes: Node[]
  /** By link-wide symbol. Names imported from externals are added as they are met. */
  owners: Node[]
  bindings: (Binding | undefined)[]
  isLive: boolean[]
  /** Whether a namespace or a file's exports give the symbol out. */
  isExported: boolean[]
  externalNames: Map<number, string>
  /** The values of the symbols that have been asked about. */
  constants: Map<number, Constant>
  /** Whether the output has a real `require`, which then loads the externals that code requires. */
  hasRequire: boolean
  /** The namespaces that are those of a file, and so are imported rather than made. */
  nativeNamespaces: Set<number>
  errors: Diagnostic[]
  warnings: Diagnostic[]
}

const NONE: never[] = []

function createNode(
  kind: NodeKind,
  id: string,
  sideEffects: boolean,
  module?: CompiledModule,
  global?: string,
): Node {
  return {
    index: -1,
    kind,
    id,
    module,
    summary: module && kind !== 'facade' ? module.summary : OPAQUE_SUMMARY,
    global,
    sideEffects,
    targets: NONE,
    stars: undefined,
    symbols: 0,
    extras: 0,
    isIncluded: false,
    liveStatements: undefined,
    isExposed: false,
    seenExports: undefined,
    consulted: undefined,
    hasWarnings: false,
    uses: [],
    aliases: [],
    reached: [],
    required: [],
    dynamic: [],
    files: [],
    imports: NONE,
    edges: NONE,
    sensitivity: Sensitivity.None,
    isInert: true,
    isAsync: false,
    isLate: false,
    isInCycle: false,
    roots: NONE,
    isWrapped: false,
    chunk: undefined,
  }
}

/** Gives the global that stands for an external, if one does. */
export type GlobalOf = (external: GraphModule, importer: GraphModule, record: number) => string | undefined

export interface ExternalRules {
  globalOf: GlobalOf
  hasRequire: boolean
  /** Whether the facade of an external is what loads it, and so has effects. */
  loadsExternals: boolean
  /** False gives each importer of such an external a facade of its own. */
  sharesFacades: boolean
}

/** Makes a node of all that `starts` reach. Gives the link, and the node of each start. */
export function createLink(
  starts: GraphModule[],
  { globalOf, hasRequire, loadsExternals, sharesFacades }: ExternalRules,
): { link: Link; startNodes: Node[] } {
  const plain = new Map<GraphModule, Node>()
  const facades = new Map<GraphModule, Node>()
  const unlinked: [Node, GraphModule][] = []

  function plainNode(target: GraphModule): Node {
    let node = plain.get(target)
    if (node) return node
    if (target.external) node = createNode('external', target.id, true)
    else {
      node = createNode(target.compiled.summary.format, target.id, target.sideEffects, target.compiled)
      unlinked.push([node, target])
    }
    plain.set(target, node)
    return node
  }

  function facadeOf(target: GraphModule, global?: string): Node {
    let node = facades.get(target)
    if (node && (sharesFacades || !target.external)) return node
    if (target.external) node = createNode('facade', target.id, loadsExternals, undefined, global)
    else {
      node = createNode('facade', target.id, target.sideEffects, target.compiled)
      node.targets = [plainNode(target)]
    }
    facades.set(target, node)
    return node
  }

  function importedNode(target: GraphModule): Node {
    return target.compiled.summary.format === 'cjs' ? facadeOf(target) : plainNode(target)
  }

  const startNodes = starts.map(importedNode)
  for (const [node, module] of unlinked) {
    node.targets = module.targets.map((target, record) => {
      if (!target) return undefined
      if (!target.external)
        return node.summary.records[record].kind === 'require' ? plainNode(target) : importedNode(target)
      const global = globalOf(target, module, record)
      return global === undefined ? plainNode(target) : facadeOf(target, global)
    })
  }

  const nodes = postOrder(startNodes, (node) => node.targets)
  const owners: Node[] = []
  nodes.forEach((node, index) => {
    node.index = index
    node.symbols = owners.length
    node.extras = node.symbols + node.summary.symbols.length
    while (owners.length < node.extras + Extra.Count) owners.push(node)
  })
  const bindings = owners.map((): Binding | undefined => undefined)
  const isLive = owners.map(() => false)
  return {
    link: {
      nodes,
      owners,
      bindings,
      isLive,
      isExported: [...isLive],
      externalNames: new Map(),
      constants: new Map(),
      hasRequire,
      nativeNamespaces: new Set(),
      errors: [],
      warnings: [],
    },
    startNodes,
  }
}

export function sensitize(node: Node, sensitivity: number): void {
  node.sensitivity = Math.max(node.sensitivity, sensitivity)
}

/** The SymbolFlags of a link-wide symbol. */
export function flagsOf({ owners }: Link, symbol: number): number {
  const { summary, symbols, extras } = owners[symbol]
  return symbol < extras ? summary.symbolFlags[symbol - symbols] : 0
}

/** What it imports or requires, whether or not that is shaken out. */
export function staticTargetsOf({ targets, summary }: Node): Node[] {
  return targets.filter(
    (target, record): target is Node => target !== undefined && summary.records[record]?.kind !== 'dynamic',
  )
}
