// OXC gets some constructs wrong. A repair finds one of them in the AST, and either rewrites it into code
// that means the same and that OXC gets right, or refuses it with its place.
import type { Node, Program } from 'oxc-parser'
import type { TsOptions } from '../../../resolve/resolution.ts'
import type { ScriptProblem } from '../../summary/walk-state.ts'
import type { Variable } from '../bindings.ts'
import { applyEdits, type Edit, type Part } from '../rewrite.ts'
import { nextStage, type Stage, withProblems } from '../stage.ts'
import { closest, firstNotBefore, type Path, type Range, walkTree } from '../syntax-tree.ts'
import type { Lowering } from '../target.ts'

export interface RepairSettings {
  isTypeScript: boolean
  tsOptions: TsOptions
  lowering: Lowering
  keepsNames: boolean
  /** A plugin gets the code next, and may compile what Volt cannot. */
  isForPlugin?: boolean
}

export interface Repair {
  /**
   * A pattern with the `g` flag that matches somewhere in every such construct, or false if there can be none.
   * It only saves work: code without a match is not parsed, and only the nodes around a match are visited.
   */
  clue(settings: RepairSettings, code: string): RegExp | false
  visit(path: Path, editor: Editor): void
}

export interface Editor extends RepairSettings {
  code: string
  program: Program
  edits: Edit[]
  problems: ScriptProblem[]
  /** Hoisted declarations for the end of the module, and the names that they were given. */
  appendix: string[]
  helpers: Map<string, string>
  /** What makes a name fresh: a text that is nowhere in the code, and a number. */
  suffix?: string
  nameCount: number
}

export function repairsFor(repairs: Repair[], settings: RepairSettings, code: string): Repair[] {
  return repairs.filter((repair) => {
    const clue = repair.clue(settings, code)
    return clue && code.search(clue) !== -1
  })
}

/** `program` is the AST of the stage's code. Gives the same stage if there was nothing to do. */
export function runRepairs(
  repairs: Repair[],
  settings: RepairSettings,
  stage: Stage,
  program: Program,
): Stage {
  const { code } = stage
  const editor: Editor = {
    ...settings,
    code,
    program,
    edits: [],
    problems: [],
    appendix: [],
    helpers: new Map(),
    nameCount: 0,
  }
  for (const repair of repairs) {
    const clue = repair.clue(settings, code)
    const offsets = clue ? Array.from(code.matchAll(clue), ({ index }) => index) : []
    const holdsClue = ({ start, end }: Range): boolean =>
      offsets[firstNotBefore(offsets, (offset) => offset < start)] < end
    walkTree({ node: program, key: '' }, (path) => repair.visit(path, editor), holdsClue)
  }
  const { edits, problems, appendix } = editor
  if (problems.length > 0 || edits.length === 0)
    return withProblems(
      stage,
      problems.sort((a, b) => a.start - b.start),
    )
  const edited = applyEdits(code, edits, appendix.join('\n'))
  return nextStage(stage, edited.code, edited.mappings)
}

export function replace(editor: Editor, { start, end }: Range, ...parts: Part[]): void {
  editor.edits.push({ start, end, parts })
}

export function refuse(editor: Editor, { start, end }: Range, message: string, note: string): void {
  editor.problems.push({ severity: 'error', code: 'unsupported-syntax', message, note, start, end })
}

/** `what` is the construct, `cure` what to write instead, and `edition` the target that needs no lowering. */
export function refuseLowering(
  editor: Editor,
  range: Range,
  what: string,
  cure: string,
  edition: string,
): void {
  const note = `${cure}, or raise "target" to ${edition} or later.`
  refuse(editor, range, `For this target, Volt cannot lower ${what}`, note)
}

/** Puts other text where a variable is named, keeping the name of a shorthand property, an import or an export. */
export function replaceVariable(editor: Editor, { node, parent }: Variable, text: string): void {
  const holder = (parent!.node.type === 'AssignmentPattern' ? parent!.parent! : parent!).node
  const startsHere = holder.start === node.start
  if (holder.type === 'Property' && holder.shorthand && startsHere) text = `${node.name}: ${text}`
  else if (holder.type === 'ImportSpecifier' && startsHere) text = `${node.name} as ${text}`
  else if (holder.type === 'ExportSpecifier' && holder.end === node.end) text = `${text} as ${node.name}`
  replace(editor, node, text)
}

function firstCharacter({ start }: Range): Range {
  return { start, end: start + 1 }
}

export function lastCharacter({ end }: Range): Range {
  return { start: end - 1, end }
}

/** Adds code at the start of something in braces, after its directives. */
export function addAtStart(editor: Editor, block: Range & { body: Node[] }, ...parts: Part[]): void {
  const directive = block.body.findLast((node) => 'directive' in node && typeof node.directive === 'string')
  const anchor = directive ?? firstCharacter(block)
  replace(editor, anchor, anchor, directive ? ';' : '', ...parts)
}

function unusedSuffix(code: string): string {
  let suffix = '$v'
  while (code.includes(suffix)) suffix += 'v'
  return suffix
}

/** A name that the module does not use. */
export function freshName(editor: Editor, hint: string): string {
  editor.suffix ??= unusedSuffix(editor.code)
  return `_${hint}${editor.suffix}${editor.nameCount++}`
}

/** Declares a helper at the end of the module, once, and gives its name. */
export function useHelper(editor: Editor, hint: string, declare: (name: string) => string): string {
  let name = editor.helpers.get(hint)
  if (name === undefined) {
    editor.helpers.set(hint, (name = freshName(editor, hint)))
    editor.appendix.push(declare(name))
  }
  return name
}

/** Replaces an expression with one in parentheses, which must not continue a line that has no semicolon. */
export function parenthesize(editor: Editor, path: Path, ...parts: Part[]): void {
  const statement = closest(path, ({ node }) => node.type === 'ExpressionStatement')
  const isInList = statement && Array.isArray(Reflect.get(statement.parent!.node, statement.key))
  replace(editor, path.node, isInList && statement.node.start === path.node.start ? ';(' : '(', ...parts, ')')
}
