import type { CompiledModule } from '../compiled-module.ts'
import {
  lastSiteOfBranch,
  SITE_SIZE,
  siteEnd,
  SiteFlag,
  siteFlags,
  SiteKind,
  siteKind,
  siteOperand,
  siteStart,
  type Statement,
  StatementKind,
} from '../summary/summary.ts'
import { accessOf, keyOf } from './names.ts'
import { append, copy, replace, type Writer } from './writer.ts'

/** What differs between the linker and dev packs: the text that stands for each kind of site. */
export interface PrintPolicy {
  /**
   * An identifier, or for an import any chain of properties such as `react.useState`. The printer
   * sees to shorthands and to calls, which pass no `this`. `flags` are SiteFlags.
   */
  name(symbol: number, flags: number): string
  /** Text for the Member site at `at`, and for those after it up to `last`. Nothing keeps the property access as it is. */
  member?(at: number): { text: string; last: number } | undefined
  /** Text for the Name site at `at`, where its flags let the linker do without the symbol. */
  standIn?(at: number): string | undefined
  /** Whether the Branch at `at` never runs. */
  isDead?(at: number): boolean
  /** Whether an import that is a property may be called as one. */
  ignoresThis?(symbol: number): boolean
  /** Prints the function itself where it is called, if this is the place for it, and gives the last site that this covers. */
  inlineCall?(at: number): { last: number; print(): void } | undefined
  /** Text for the Parameters site of a function. */
  parameters?(symbol: number): string | undefined
  /** Each is a call, a chain of properties, or in parentheses. */
  require(record: number): string
  dynamicImport(record: number): string
  requireValue(): string
  /** The function that stands for `import` in `import(name)`. Unset keeps the keyword. */
  computedImport?: string
  /** Text for `import.meta`, or for the whole of `import.meta.property`. Nothing keeps it. */
  importMeta(property: string | undefined): string | undefined
  /** Whether anonymous functions keep the `.name` that they get from a variable that is renamed. */
  keepNames: boolean
  /** Top-level variables are declared elsewhere, so their declarations print as assignments. */
  assignsOnly?: boolean
  /** Prints `let` and `const` as `var`, which minifies better. */
  prefersVar?: boolean
}

const MAY_HAVE_STAND_IN = SiteFlag.InTest | SiteFlag.Destructured | SiteFlag.Asked

function wrapsForName({ summary }: CompiledModule, policy: PrintPolicy, symbol: number): boolean {
  return policy.keepNames && policy.name(symbol, SiteFlag.Writes) !== summary.symbols[symbol]
}

/** The text for any site but a name or a member, or nothing to keep what is there. */
function siteText(
  module: CompiledModule,
  policy: PrintPolicy,
  kind: number,
  operand: number,
): string | undefined {
  const { symbols, texts } = module.summary
  switch (kind) {
    case SiteKind.Text:
      return texts[operand]
    case SiteKind.Require:
      return policy.require(operand)
    case SiteKind.DynamicImport:
      return policy.dynamicImport(operand)
    case SiteKind.ComputedImport:
      return policy.computedImport
    case SiteKind.RequireValue:
      return policy.requireValue()
    case SiteKind.ImportMeta:
      return policy.importMeta(operand < 0 ? undefined : texts[operand])
    case SiteKind.VarKeyword:
      // A statement cannot start with the `{` of a pattern.
      return policy.assignsOnly ? (operand ? '0,' : '') : undefined
    case SiteKind.NextMember:
      return undefined
    case SiteKind.Parameters:
      return policy.parameters?.(operand)
    case SiteKind.NamedStart:
      // `a$1 = { a: () => {} }.a` names the function as `a = () => {}` did.
      return wrapsForName(module, policy, operand) ? `{ ${keyOf(symbols[operand])}: ` : undefined
    default:
      return wrapsForName(module, policy, operand) ? ` }${accessOf(symbols[operand])}` : undefined
  }
}

/** The text for a name, or for the name alone at a Member site; nothing if it stays. */
function renamedText(
  { summary: { sites, symbols } }: CompiledModule,
  policy: PrintPolicy,
  at: number,
): string | undefined {
  const symbol = siteOperand(sites, at)
  const flags =
    siteKind(sites, at) === SiteKind.Member ? siteFlags(sites, at) & ~SiteFlag.Called : siteFlags(sites, at)
  if (flags & SiteFlag.InsideOwnClass) return undefined
  const standIn = flags & MAY_HAVE_STAND_IN ? policy.standIn?.(at) : undefined
  if (standIn !== undefined) return standIn
  const name = policy.name(symbol, flags)
  // `export default function () {}` has only a place for its name.
  if (siteStart(sites, at) === siteEnd(sites, at)) return ` ${name}`
  if (name === symbols[symbol]) return undefined
  if (flags & SiteFlag.Shorthand) return `${keyOf(symbols[symbol])}: ${name}`
  return flags & SiteFlag.Called && /[.[]/.test(name) && !policy.ignoresThis?.(symbol) ? `(0, ${name})` : name
}

function printRange(writer: Writer, module: CompiledModule, statement: Statement, policy: PrintPolicy): void {
  const { sites, symbols } = module.summary
  let copied = statement.start
  for (let at = statement.firstSite; at < statement.endSite; at += SITE_SIZE) {
    const flags = siteFlags(sites, at)
    const kind = siteKind(sites, at)
    const start = siteStart(sites, at)
    const inlined = kind <= SiteKind.Member ? policy.inlineCall?.(at) : undefined
    const member = kind === SiteKind.Member && !inlined ? policy.member?.(at) : undefined
    // Parentheses right around a function would stay, as a hint to compile it at once.
    let text = inlined ? '(0, ' : member?.text
    let end = siteEnd(sites, at)
    if (text !== undefined) end = siteEnd(sites, (at = (inlined ?? member)!.last))
    else if (kind === SiteKind.Branch) {
      if (!policy.isDead?.(at)) continue
      text = flags & SiteFlag.IsStatement ? '{}' : ' 0'
      at = lastSiteOfBranch(sites, at)
    } else if (kind > SiteKind.Member) text = siteText(module, policy, kind, siteOperand(sites, at))
    else text = renamedText(module, policy, at)
    if (text === undefined) continue
    if (kind === SiteKind.Member && !inlined && !member) end = start + symbols[siteOperand(sites, at)].length
    if (kind === SiteKind.RequireValue && flags & SiteFlag.Shorthand) text = `require: ${text}`
    if (flags & SiteFlag.Constructed && text.includes('(') && !inlined) text = `(${text})`
    if (flags & SiteFlag.StartsStatement && text[0] === '(') text = `;${text}`
    copy(writer, module, copied, start)
    replace(writer, module, start, end, text)
    if (inlined) {
      inlined.print()
      append(writer, ')')
    }
    copied = end
  }
  copy(writer, module, copied, statement.end)
}

const FORMULA = /^[^=]+=(?!\s*\/)(?:\s*[\d.]+\s*|[^=({[]*[-+*/%|&^<>][^({[]*)$/

/** Such as `a = 1` and `b = a + 1`. The minifier folds a chain of these at once if they are `const`, and in cubic time as `var`. */
function isFormula({ summary }: CompiledModule, { kind, start, end }: Statement): boolean {
  return kind !== StatementKind.Var && end - start < 100 && FORMULA.test(summary.code.slice(start, end))
}

function keywordOf(kind: number, policy: Pick<PrintPolicy, 'assignsOnly' | 'prefersVar'>): string {
  if (policy.assignsOnly) return ''
  if (policy.prefersVar || kind === StatementKind.Var) return 'var '
  return kind === StatementKind.Const ? 'const ' : 'let '
}

/**
 * Prints one statement, ended and followed by a line break. A function is always printed as a
 * declaration; where that changes its name, restoring `.name` is up to the caller.
 */
export function printStatement(
  writer: Writer,
  module: CompiledModule,
  statement: Statement,
  policy: PrintPolicy,
): void {
  const { kind, start, symbol } = statement
  const { code, symbols } = module.summary
  let prefix = ''
  let suffix = code[statement.end - 1] === ';' ? '\n' : ';\n'
  if (kind === StatementKind.Function) suffix = '\n'
  else if (kind === StatementKind.Class) {
    const name = policy.name(symbol, SiteFlag.Declares)
    if (name === symbols[symbol] && !policy.assignsOnly && !policy.prefersVar) suffix = '\n'
    else prefix = `${keywordOf(StatementKind.Let, policy)}${name} = `
  } else if (kind === StatementKind.DefaultValue) {
    prefix = `${keywordOf(StatementKind.Var, policy)}${policy.name(symbol, SiteFlag.Declares)} =`
  } else if (kind !== StatementKind.Code) {
    prefix = keywordOf(kind, isFormula(module, statement) ? { assignsOnly: policy.assignsOnly } : policy)
    if (policy.assignsOnly && code[start] === '{') [prefix, suffix] = ['(', ');\n']
  }
  replace(writer, module, start, start, prefix)
  printRange(writer, module, statement, policy)
  append(writer, suffix)
}
