import type { Function as PlainFunction, Node } from 'oxc-parser'
import type { DiagnosticCode } from '../../base/diagnostics/codes.ts'
import { createIntList, extend, type IntList } from '../../base/int-list.ts'
import type { Defines } from './defines.ts'
import type { Facts } from './facts.ts'
import { emptySummary, type ImportRecord, SITE_SIZE, SiteFlag, SiteKind, type Summary } from './summary.ts'

/** All that is known of one identifier in one module, so that a use costs one lookup. */
export interface Name {
  text: string
  /** How many of the scopes now open, below the top, declare it. */
  depth: number
  /** Its top-level symbol, or -1. */
  symbol: number
  isInner: boolean
  isGlobal: boolean
  /** Set while a sloppy function in a block also gives its name to the function around it. */
  leaked: LeakedFunction | undefined
  /** Whether any variable of this name below the top is assigned to. */
  isAssigned: boolean
  /** Set if any variable of this name holds a module's exports. */
  usage: Usage | undefined
}

/** How an object is used. */
export interface Usage {
  read: Set<string>
  called: Set<string>
  /** One entry for each assignment. */
  written: string[]
  /** Whether it is used in any other way than by the name of a property. */
  escapes: boolean
}

export function createUsage(read: string[] = []): Usage {
  return { read: new Set(read), called: new Set(), written: [], escapes: false }
}

export interface LeakedFunction {
  depth: number
  functionDepth: number
  /** Whether that function declares the name anyway. */
  isDeclared: boolean
  isUsedOutside: boolean
  /** Where each of its declarations ends. */
  ends: number[]
}

/** Something wrong in the code that was summarised. */
export interface ScriptProblem {
  severity: 'error' | 'warning'
  code: DiagnosticCode
  message: string
  note?: string
  start: number
  end: number
}

/** The state of one pass over one AST. */
export interface Walk {
  summary: Summary
  facts: Facts
  defines: Defines
  names: Map<string, Name>
  /** The names that the open scopes declare, innermost last. */
  declared: Name[]
  sites: IntList
  problems: ScriptProblem[]
  functionDepth: number
  loopDepth: number
  /** What `this` is here: `global` in a sloppy function that is called on the spot, `factory` in one that is passed to such. */
  thisValue: 'module' | 'function' | 'global' | 'factory'
  /** What `arguments.callee` is here. */
  callee: PlainFunction | undefined
  usesThis: boolean
  isSloppy: boolean
  tryDepth: number
  /** Top-level variables whose declaration is not printed where it stands. */
  undeclaredVars: string[]
  /** Pairs of a symbol and of another whose value it is given. */
  copies: [to: number, from: number][]
  /** The symbol of the top-level class that is being walked, or -1. */
  ownClass: number
  /** The start of the current statement if the one before has no semicolon, or -1. */
  unguardedStart: number
  /** The start of the innermost `new`'s callee. */
  constructedStart: number
  /** The expression about to be walked, if its value is not passed on, and if its usage has been noted. */
  borrowed: Node | undefined
  usedByName: Node | undefined
  /** By `require()` and `import()`: how its exports are used, and its record. */
  usages: Map<Node, Usage>
  recordOf: Map<Range, number>
  /** Each `import()` whose exports a plain function gets, which may also reach them through `arguments`. */
  seenByArguments: Node[]
  /** In CommonJS: what is assigned to `module.exports`, and the outermost functions that use `this`. */
  forwarded: Node[]
  functionsWithThis: Set<Node>
  /** Whether the code depends on being run as CommonJS, or on being an ES module. */
  needsCommonJs: boolean
  needsModule: boolean
  /** Whether it uses a `module.exports` or an `exports` that it does not declare, other than to ask for its type. */
  usesCommonJsExports: boolean
  /** Whether it has syntax from after ES2022. */
  hasRecentSyntax: boolean
}

// One list serves every walk on a thread; each summary takes a copy of its part.
const siteList = createIntList(4096)

export function createWalk(code: string, format: Summary['format'], defines: Defines): Walk {
  siteList.length = 0
  return {
    summary: emptySummary(code, format),
    facts: {},
    defines,
    names: new Map(),
    declared: [],
    sites: siteList,
    problems: [],
    functionDepth: 0,
    loopDepth: 0,
    thisValue: 'module',
    callee: undefined,
    usesThis: false,
    isSloppy: false,
    tryDepth: 0,
    undeclaredVars: [],
    copies: [],
    ownClass: -1,
    unguardedStart: -1,
    constructedStart: -1,
    borrowed: undefined,
    usedByName: undefined,
    usages: new Map(),
    recordOf: new Map(),
    seenByArguments: [],
    forwarded: [],
    functionsWithThis: new Set(),
    needsCommonJs: false,
    needsModule: false,
    usesCommonJsExports: false,
    hasRecentSyntax: false,
  }
}

export function nameOf(walk: Walk, text: string): Name {
  let name = walk.names.get(text)
  if (name === undefined) {
    name = {
      text,
      depth: 0,
      symbol: -1,
      isInner: false,
      isGlobal: false,
      isAssigned: false,
      leaked: undefined,
      usage: undefined,
    }
    walk.names.set(text, name)
  }
  return name
}

export function addSite(
  walk: Walk,
  kindAndFlags: number,
  start: number,
  end: number,
  operand = 0,
  property = 0,
): void {
  let flags = kindAndFlags
  if (walk.functionDepth === 0)
    flags |= walk.loopDepth === 0 ? SiteFlag.Eager | SiteFlag.Once : SiteFlag.Eager
  if (start === walk.unguardedStart) flags |= SiteFlag.StartsStatement
  if (start === walk.constructedStart) flags |= SiteFlag.Constructed
  const at = extend(walk.sites, SITE_SIZE)
  const { data } = walk.sites
  data[at] = flags
  data[at + 1] = start
  data[at + 2] = end
  data[at + 3] = operand
  data[at + 4] = property
}

export function addText(walk: Walk, text: string): number {
  return walk.summary.texts.push(text) - 1
}

export function replaceRange(walk: Walk, start: number, end: number, text: string): void {
  addSite(walk, SiteKind.Text, start, end, addText(walk, text))
}

export function addRecord(
  walk: Walk,
  kind: ImportRecord['kind'],
  specifier: string,
  { start, end }: Range,
): number {
  const optional = kind !== 'import' && walk.tryDepth > 0
  return walk.summary.records.push({ specifier, kind, start, end, optional, bare: false, attributes: '' }) - 1
}

export function addSymbol({ summary }: Walk, text: string, flags: number): number {
  summary.symbolFlags.push(flags)
  return summary.symbols.push(text) - 1
}

export interface Range {
  start: number
  end: number
}

export function report(
  walk: Walk,
  { start, end }: Range,
  problem: Omit<ScriptProblem, 'start' | 'end'>,
): void {
  walk.problems.push({ ...problem, start, end })
}
