// Lightning CSS has CSS Modules too, but without bare `:global`, `@value`, `:export`, `composes` in a
// layer or a naming function. Stylesheets that were written for other tools use all of those.
import { ancestorsOf, type CssNode, isAtRule, valueOf } from '../outline.ts'
import type { Edit } from '../sheet.ts'
import { blankComments, escapeName, NAME, OPAQUE, unescapeCss } from '../tokens.ts'
import { isComposes } from './references.ts'
import { type Scope, scopeSelector } from './selectors.ts'

export interface ScopedModule {
  edits: Edit[]
  /** The scoped name of each local class, id and animation. */
  names: Map<string, string>
  /** What `:export` blocks declare. */
  exported: Map<string, string>
}

const WORD = new RegExp(String.raw`${OPAQUE}|[.#]?${NAME}\(?`, 'gi')
const SCOPED_NAME = new RegExp(String.raw`^(?::?(global|local)\(\s*)?["']?(${NAME})["']?\s*\)?$`)
const ANIMATION = /^(?:-\w+-)?animation(?:-name)?$/i

function isKeyframes(node: CssNode | undefined): boolean {
  return node?.kind === 'at-rule' && node.name.endsWith('keyframes')
}

function isExportBlock(code: string, node: CssNode | undefined): boolean {
  return node?.kind === 'rule' && valueOf(code, node) === ':export'
}

/** Replaces whole words, and nothing in strings, comments and URLs. */
export function substituteValues(text: string, values: Map<string, string>): string {
  return values.size === 0 ? text : text.replace(WORD, (word) => values.get(word) ?? word)
}

export function scopeModule(
  code: string,
  nodes: CssNode[],
  values: Map<string, string>,
  scopedName: (name: string) => string,
): ScopedModule {
  const module: ScopedModule = { edits: [], names: new Map(), exported: new Map() }
  const scopes = new Map<CssNode | undefined, Scope>([[undefined, 'local']])
  const animations = new Map<string, string>()
  const edit = (start: number, end: number, text: string): void => {
    if (text !== code.slice(start, end)) module.edits.push({ start, end, text })
  }
  const rename = (name: string): string => {
    if (!module.names.has(name)) module.names.set(name, scopedName(name))
    return module.names.get(name)!
  }

  function scopeRule(node: CssNode, outer: Scope): void {
    const { text, scope } = scopeSelector(code.slice(node.valueStart, node.valueEnd), outer, rename)
    scopes.set(node, scope)
    if (blankComments(text).trim()) edit(node.valueStart, node.valueEnd, text)
    else if (ancestorsOf(node).some(({ kind }) => kind === 'rule')) edit(node.valueStart, node.valueEnd, '& ')
    else {
      edit(node.start, node.valueEnd + 1, '')
      edit(node.end - 1, node.end, '')
    }
  }

  function scopeKeyframes(node: CssNode, outer: Scope): void {
    const [, scope = outer, name] = SCOPED_NAME.exec(valueOf(code, node)) ?? []
    if (name === undefined) return
    if (scope === 'local') animations.set(name, escapeName(rename(unescapeCss(name))))
    edit(node.valueStart, node.valueEnd, ` ${scope === 'local' ? animations.get(name) : name} `)
  }

  const declarations: CssNode[] = []
  for (const node of nodes) {
    const outer = scopes.get(node.parent) ?? 'local'
    if (node.children) scopes.set(node, outer)
    if (isComposes(node) || isAtRule(node, 'value') || isExportBlock(code, node))
      edit(node.start, node.end, '')
    else if (node.kind === 'declaration') declarations.push(node)
    else if (isKeyframes(node)) scopeKeyframes(node, outer)
    else if (isAtRule(node, 'scope')) scopeRule(node, outer)
    else if (node.kind === 'at-rule') {
      edit(
        node.valueStart,
        node.valueEnd,
        substituteValues(code.slice(node.valueStart, node.valueEnd), values),
      )
    } else if (!isKeyframes(node.parent) && !code.startsWith('--', node.start)) scopeRule(node, outer)
  }

  // These come last, since an animation may be used above its keyframes. One without any stays global.
  for (const node of declarations) {
    let value = substituteValues(code.slice(node.valueStart, node.valueEnd), values)
    if (ANIMATION.test(node.name)) value = scopeAnimation(value, animations)
    if (isExportBlock(code, node.parent)) module.exported.set(node.name, blankComments(value).trim())
    else edit(node.valueStart, node.valueEnd, value)
  }
  return module
}

function scopeAnimation(value: string, animations: Map<string, string>): string {
  return value
    .split(/:?global\(\s*([^()]+?)\s*\)/)
    .map((part, index) =>
      index % 2 === 1
        ? part
        : substituteValues(part.replace(/:?local\(\s*([^()]+?)\s*\)/g, '$1'), animations),
    )
    .join('')
}
