// What a summary knows that only the linker can use, because it depends on other modules. Facts name symbols
// and never places in the code, so most edits leave them as they were.

/** A top-level symbol, and the properties that are read from it: `ns.Color.NAMES`. */
export type Path = [symbol: number, ...properties: string[]]

/** Whether a value is a primitive: for certain, not for certain, if this parameter is, or if that symbol is. */
export type Operand = boolean | number | Path

/** Something that has to be true for code to have no effects. */
export type Condition =
  | [kind: 'primitive', operand: Operand]
  /** No getter is on the way. */
  | [kind: 'reads', path: Path]
  /** The path leads to a parent class, and to a property for which that has no setter. */
  | [kind: 'inherits', path: Path]
  /** Calling the function has no effects. */
  | [kind: 'calls', path: Path, args: Operand[]]
  /** The function gives a new object with no accessors. */
  | [kind: 'makes', path: Path]

export interface FunctionFact {
  /** When a call has no effects. */
  conditions: Condition[]
  /** When it gives a new object with no accessors. Unset if it need not. */
  makes?: Condition[]
}

/** Stands for a key that is not known. */
export const ANY_KEY = '*'

/** The keys of an object, a function or a class that run code when they are read or assigned to. */
export interface Accessors {
  own: string[]
  ofPrototype: string[]
  /** The class that it extends. */
  parent?: Path
}

export type Comparison = '==' | '!=' | '===' | '!=='

/** An expression whose value the linker may know. */
export type Formula =
  | [kind: 'unknown']
  | [kind: 'value', value?: string | number | boolean | null]
  | [kind: 'symbol', path: Path]
  | [kind: 'in', path: Path, key: string]
  | [kind: '!', operand: Formula]
  | [kind: '&&' | '||' | Comparison, left: Formula, right: Formula]

/** The only properties of an object that some code uses. */
export interface UsedNames {
  read: string[]
  /** Those of them that it calls, which get the object as `this`. */
  called: string[]
}

/** Of a CommonJS module that only ever reads and writes `exports` by name. */
export interface CommonJsExports extends UsedNames {
  /** Each statement that does nothing but set an export. */
  statements: [name: string, statement: number][]
  /** The exports that are certain not to use `this`, and the others. */
  ignoreThis: string[]
  mayUseThis: string[]
  /** The records of `module.exports = require(…)`. */
  forwards: number[]
  setsEsModule: boolean
}

export interface Facts {
  /** By statement, for each that is Conditional. */
  conditions?: Record<number, Condition[]>
  /** These three by symbol. A Plain symbol that has no entry has no accessors. */
  functions?: Record<number, FunctionFact>
  accessors?: Record<number, Accessors>
  constants?: Record<number, Formula>
  /** By record, for an `import()` or a `require` whose result goes nowhere as a whole. */
  usedNames?: Record<number, UsedNames>
  commonJs?: CommonJsExports
}

export function hasAccessor(keys: string[], key: string): boolean {
  return keys.length > 0 && (key === ANY_KEY || keys.includes(key) || keys.includes(ANY_KEY))
}
