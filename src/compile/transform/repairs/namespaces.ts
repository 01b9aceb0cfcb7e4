// In OXC a namespace's `export let` is a copy that never changes, and the blocks of one namespace do not see each
// other's exports (https://oxc.rs/docs/guide/usage/transformer/typescript.html#partial-namespace-support).
// Such names become properties of the namespace here, as they do in TypeScript.
import type { Node, TSModuleBlock, VariableDeclaration } from 'oxc-parser'
import { boundNames, declares, scopeOf, variablesIn } from '../bindings.ts'
import type { Part } from '../rewrite.ts'
import { findAll, type Path } from '../syntax-tree.ts'
import {
  addAtStart,
  type Editor,
  freshName,
  refuse,
  type Repair,
  replace,
  replaceVariable,
} from './repair.ts'

const NAMESPACE = /\b(?:namespace|module)\s+(?:\/[/*]|[^\s{}./;'"]+\s*[{./])/g

/** A namespace whose exports a block can name: `namespace A.B {}` has `A` and `A.B`. */
interface Level {
  name: string
  /** The same for all blocks that merge. */
  key: string
}

interface Block {
  path: Path<TSModuleBlock>
  /** Innermost first. */
  levels: Level[]
  /** The exports that have no variable, only a property. */
  properties: Set<string>
  /** A constant for each namespace whose properties the block needs, as its name may be hidden further in. */
  aliases: Map<Level, string>
}

interface Namespaces {
  blocks: Map<Node, Block>
  exports: Map<string, Set<string>>
}

function partsOf(id: Node): string[] {
  return id.type === 'TSQualifiedName' ? [...partsOf(id.left), id.right.name] : boundNames(id)
}

function exportedBy(statement: Node): Node | undefined {
  return (statement.type === 'ExportNamedDeclaration' && statement.declaration) || undefined
}

function isAmbient(node: Node): boolean {
  return Reflect.get(node, 'declare') === true
}

function isMutable(node: Node): node is VariableDeclaration {
  return node.type === 'VariableDeclaration' && node.kind !== 'const' && !isAmbient(node)
}

function collect(program: Path): Namespaces {
  const namespaces: Namespaces = { blocks: new Map(), exports: new Map() }
  const addExports = (key: string, names: string[]): void =>
    void namespaces.exports.set(key, new Set([...(namespaces.exports.get(key) ?? []), ...names]))
  const mayHoldNamespace = (node: Node): boolean =>
    /^(?:TSModule|ExportNamed)/.test(node.type) && !isAmbient(node)
  for (const path of findAll(program, ({ node }) => node.type === 'TSModuleBlock', mayHoldNamespace)) {
    const declaration = path.parent!
    const isExported = declaration.key === 'declaration'
    const holder = (isExported ? declaration.parent! : declaration).parent!.node
    const outer = namespaces.blocks.get(holder)
    let key = !outer ? '' : isExported ? outer.levels[0].key : String(holder.start)
    const levels: Level[] = []
    for (const name of partsOf(Reflect.get(declaration.node, 'id'))) {
      if (levels.length > 0) addExports(key, [name])
      levels.unshift({ name, key: (key += `.${name}`) })
    }
    const exported = (path.node as TSModuleBlock).body.flatMap((statement) => exportedBy(statement) ?? [])
    addExports(key, exported.flatMap(boundNames))
    const properties = new Set(
      exported.filter((node) => isMutable(node) || isAmbient(node)).flatMap(boundNames),
    )
    namespaces.blocks.set(path.node, {
      path: path as Path<TSModuleBlock>,
      levels,
      properties,
      aliases: new Map(),
    })
  }
  return namespaces
}

/** The namespace of which `name` is a property when the block names it, unless the block has a variable for it. */
function levelOf({ exports }: Namespaces, block: Block, name: string): Level | undefined {
  if (declares(block.path, name)) return block.properties.has(name) ? block.levels[0] : undefined
  return block.levels.find(({ key }) => exports.get(key)?.has(name))
}

/** `export let a = 1, { b } = c` → `;(N.a = 1);({ b: N.b } = c);` */
function assignInstead(editor: Editor, statement: Node, { declarations }: VariableDeclaration): void {
  const assignments = declarations.flatMap(({ id, init }): Part[] => {
    const target =
      id.type === 'Identifier' ? id : { start: id.start, end: id.typeAnnotation?.start ?? id.end }
    return init ? ['(', target, '=(', init, '));'] : []
  })
  replace(editor, statement, ';', ...assignments)
}

function qualifyNames(editor: Editor, namespaces: Namespaces, outermost: Block): void {
  const isDeclaredBy = (scope: Path, name: string): boolean => {
    const block = namespaces.blocks.get(scope.node)
    return declares(scope, name) || (block !== undefined && levelOf(namespaces, block, name) !== undefined)
  }
  for (const variable of variablesIn(outermost.path)) {
    const { name } = variable.node
    const scope = scopeOf(variable, name, isDeclaredBy)
    const block = scope && namespaces.blocks.get(scope.node)
    const level = block && levelOf(namespaces, block, name)
    if (!level) continue
    if (!block.aliases.has(level)) block.aliases.set(level, freshName(editor, level.name))
    replaceVariable(editor, variable, `${block.aliases.get(level)}.${name}`)
  }
}

export const namespaceExports: Repair = {
  clue: ({ isTypeScript }) => isTypeScript && NAMESPACE,
  visit(path, editor) {
    if (path.node.type !== 'Program') return
    const namespaces = collect(path)
    const blocks = [...namespaces.blocks.values()]
    let end = 0
    for (const block of blocks) {
      if (block.path.node.start < end) continue
      qualifyNames(editor, namespaces, block)
      end = block.path.node.end
    }
    for (const { path: block, aliases } of blocks) {
      for (const [{ name }, alias] of aliases) {
        if (!declares(block, name)) addAtStart(editor, block.node, `const ${alias}=${name};`)
        else {
          const message = `Cannot compile the namespace "${name}": it declares "${name}" too`
          refuse(editor, Reflect.get(block.parent!.node, 'id'), message, 'Rename one of the two.')
        }
      }
      for (const statement of block.node.body) {
        const declaration = exportedBy(statement)
        if (declaration && isMutable(declaration)) assignInstead(editor, statement, declaration)
      }
    }
  },
}

/** TypeScript writes the values of `export declare const enum` into the importers. Here they import a real one. */
export const ambientEnums: Repair = {
  clue: ({ isTypeScript }) => isTypeScript && /\bdeclare\s+(?:\/[/*]|const\s+(?:\/[/*]|enum\b))/g,
  visit({ node, key, parent }, editor) {
    if (node.type !== 'TSEnumDeclaration' || !node.const || !node.declare || key !== 'declaration') return
    if (parent!.parent!.node.type === 'Program') replace(editor, node, 'enum ', node.id, node.body)
  },
}
