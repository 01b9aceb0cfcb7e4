// All that later stages know of a module's code. It is plain data and never changes once made,
// so it can cross threads and rest in the cache. Offsets count UTF-16 units of `code`.

export interface ImportRecord {
  specifier: string
  kind: 'import' | 'require' | 'dynamic'
  /** The specifier's range, quotes included. */
  start: number
  end: number
  /** Inside `try`, or followed by `.catch`: failing to resolve it is an error at run time only. */
  optional: boolean
  /** `import './x'`, which binds no name. */
  bare: boolean
  /** The source text of its attributes, `{ type: 'json' }`, or for `import()` of its whole second argument; or empty. */
  attributes: string
}

export const SymbolFlag = {
  Import: 1,
  Reassigned: 2,
  /** A function whose own body mentions `this`. */
  UsesThis: 4,
  /** A function marked `@__NO_SIDE_EFFECTS__`. */
  NoSideEffects: 8,
  /** Made up for `export default` or a re-export; the code does not mention it. */
  Synthetic: 16,
  /** An import that only decorator metadata reads, where it may be an interface. */
  OnlyInMetadata: 32,
  /** It always holds the object, function or class that its declaration spells out. */
  Plain: 64,
  /** It always holds a primitive, which can be coerced without running code. */
  Primitive: 128,
} as const

export interface ImportBinding {
  symbol: number
  record: number
  /** Null for the namespace. */
  name: string | null
  start: number
}

/** `export { a } from './x'` is an import of a synthetic symbol and an export of that. */
export interface ExportBinding {
  name: string
  symbol: number
}

export const StatementKind = {
  Code: 0,
  /** The range of a function or class starts at its first keyword, after any `export default`. */
  Function: 1,
  Class: 2,
  /** The range is one declarator, without the keyword. */
  Var: 3,
  Let: 4,
  Const: 5,
  /** The range is the expression of `export default`, which `symbol` is to hold. */
  DefaultValue: 6,
} as const

export const StatementFlag = {
  Effects: 1,
  /** It has no effects, but its value depends on when it runs. */
  ReadsState: 2,
  /** It has effects unless its conditions in the facts hold. */
  Conditional: 4,
} as const

/** Imports, export lists and directives are in no statement. CommonJS is divided only around the exports that can go. */
export interface Statement {
  kind: number
  flags: number
  start: number
  end: number
  /** What a function, class or default value declares, or the owner of `Thing.x = 1`; else -1. */
  symbol: number
  /** Its sites are `sites.subarray(firstSite, endSite)`. */
  firstSite: number
  endSite: number
}

/**
 * A site is a place where the output may differ from the code. `Summary.sites` has five numbers for each,
 * in the order of the code. Only a Branch has others inside it. `at` is the offset of a site's first number.
 */
export const SITE_SIZE = 5
const SITE_KIND_MASK = 15

export function siteKind(sites: Int32Array, at: number): number {
  return sites[at] & SITE_KIND_MASK
}

export function siteFlags(sites: Int32Array, at: number): number {
  return sites[at] & ~SITE_KIND_MASK
}

export function siteStart(sites: Int32Array, at: number): number {
  return sites[at + 1]
}

export function siteEnd(sites: Int32Array, at: number): number {
  return sites[at + 2]
}

/** A symbol, an import record or an index into `texts`, as the site's kind says. */
export function siteOperand(sites: Int32Array, at: number): number {
  return sites[at + 3]
}

/**
 * The index into `texts` of the property that a Member or NextMember site reads, or of the keys that a name is asked for.
 * For a name that is called: one more than the number of arguments, or 0 if that is unknown.
 * For Parameters: how many have to stay even if they are never passed.
 */
export function siteProperty(sites: Int32Array, at: number): number {
  return sites[at + 4]
}

/** The last site inside a Branch, or the Branch itself if there is none. */
export function lastSiteOfBranch(sites: Int32Array, at: number): number {
  return at + sites[at + 4]
}

/** Whether it is a Name or a Member site, whose operand is a symbol. */
export function namesSymbol(sites: Int32Array, at: number): boolean {
  return siteKind(sites, at) <= SiteKind.Member
}

export const SiteKind = {
  /** The operand is its symbol. */
  Name: 0,
  /** The whole of `ns.name`, where the operand is the symbol of the import `ns`. */
  Member: 1,
  /** The operand's text stands here: a define, a dead branch, sloppy syntax. */
  Text: 2,
  /** The whole call. The operand is its import record. */
  Require: 3,
  DynamicImport: 4,
  /** `import.meta`, or where the operand is not -1, the property of it that this text names. */
  ImportMeta: 5,
  /** The `var` of a top-level name inside a block or a loop's head. The operand is 1 if a pattern follows. */
  VarKeyword: 6,
  /** Empty ranges around an anonymous function or class that takes its name from the operand's symbol. */
  NamedStart: 7,
  NamedEnd: 8,
  /** `require` other than in a call with a constant argument. */
  RequireValue: 9,
  /** The `.c` of `a.b.c`, right after the Member site or another of these. */
  NextMember: 10,
  /** The keyword of an `import()` whose specifier is known only at run time. */
  ComputedImport: 11,
  /** Code that runs only if a Formula is truthy. The operand's text is that, as JSON. */
  Branch: 12,
  /** A top-level function from its first parameter to its `{`. The operand is its symbol. */
  Parameters: 13,
} as const

export const SiteFlag = {
  Declares: 16,
  Writes: 32,
  /** It is called, or is a template's tag. */
  Called: 64,
  /** `{ a }`, in a literal or a pattern. */
  Shorthand: 128,
  /** It is evaluated when the module runs, not inside a function. */
  Eager: 256,
  /** The value is not passed on, so nobody gives it accessors here: `new A`, `extends A`, `A.x`. */
  Borrowed: 512,
  /** The same of the object of a Member site. */
  BorrowsObject: 1024,
  /** It starts a statement, where a leading parenthesis could continue the line before. */
  StartsStatement: 2048,
  /** It is inside the class that it names, whose inner name never changes. */
  InsideOwnClass: 4096,
  /** It is the callee of `new`, or starts it. */
  Constructed: 8192,
  /** It is in the test of a Branch, where a constant is printed as its value. */
  InTest: 1 << 14,
  /** An import of which only some keys are used: `const { a } = ns`, and `'a' in ns`. They are JSON in `texts`. */
  Destructured: 1 << 15,
  Asked: 1 << 16,
  /** A Branch that is a statement, not an expression. */
  IsStatement: 1 << 17,
  /** `ns?.a`: the code expects that it may be missing. */
  Optional: 1 << 18,
  /** It is evaluated at most once: when the module runs, and in no loop. */
  Once: 1 << 19,
} as const

export interface Summary {
  format: 'esm' | 'cjs'
  /** The JavaScript that the offsets refer to. */
  code: string
  /** Encoded mappings from `code` to the `Source`'s code. Unset where the two are the same. */
  mappings?: string
  records: ImportRecord[]
  /** Top-level names and their flags, by symbol. CommonJS has none. */
  symbols: string[]
  symbolFlags: number[]
  imports: ImportBinding[]
  exports: ExportBinding[]
  /** The records of `export *`. */
  stars: number[]
  statements: Statement[]
  sites: Int32Array
  texts: string[]
  /** Facts as JSON, since the linker looks at few modules' facts. */
  facts: string
  /** Names that the code uses and does not declare. */
  globals: string[]
  /** Names declared in any scope below the top. */
  innerNames: string[]
  hasTopLevelAwait: boolean
  hasDirectEval: boolean
  /** Whether it has any `import` or `export`. A script with none, nor CommonJS, is an ES module too. */
  hasModuleSyntax: boolean
  /** Whether it nests so deep that the minifier's optimiser would take quadratic time. */
  isDeep: boolean
  legalComments: string[]
  /** Such as `use client`, which speak to the bundler of a library's user. */
  directives: string[]
}

const NO_SITES = new Int32Array(0)

export function emptySummary(code: string, format: Summary['format']): Summary {
  return {
    format,
    code,
    mappings: undefined,
    records: [],
    symbols: [],
    symbolFlags: [],
    imports: [],
    exports: [],
    stars: [],
    statements: [],
    sites: NO_SITES,
    texts: [],
    facts: '{}',
    globals: [],
    innerNames: [],
    hasTopLevelAwait: false,
    hasDirectEval: false,
    hasModuleSyntax: false,
    isDeep: false,
    legalComments: [],
    directives: [],
  }
}

/** Stands for a module whose code is not known, such as an external. As with CommonJS, it may export any name. */
export const OPAQUE_SUMMARY: Summary = emptySummary('', 'cjs')

/** Node's name for the export that `require` gives instead of the namespace. Imports never see it. */
export const REQUIRED_EXPORT = 'module.exports'

/** The import that declares a symbol, if one does. Imports are in the order of their symbols. */
export function importOf({ imports, symbolFlags }: Summary, symbol: number): ImportBinding | undefined {
  if (!(symbolFlags[symbol] & SymbolFlag.Import)) return undefined
  let low = 0
  let high = imports.length - 1
  while (low < high) {
    const middle = (low + high) >> 1
    if (imports[middle].symbol < symbol) low = middle + 1
    else high = middle
  }
  return imports[low]
}
