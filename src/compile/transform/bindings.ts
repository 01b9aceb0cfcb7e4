// Which declaration a name means. Scopes are worked out on demand, as only a few names are ever asked for.
import type { Node, VariableDeclaration } from 'oxc-parser'
import { findAll, isClass, isFunction, type Path, walkTree } from './syntax-tree.ts'

export type Variable = Path<Node & { type: 'Identifier' | 'JSXIdentifier' }>

/** The names that a pattern, or a declaration, declares. */
export function boundNames(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name]
    case 'ObjectPattern':
      return node.properties.flatMap(boundNames)
    case 'ArrayPattern':
      return node.elements.flatMap(boundNames)
    case 'Property':
      return boundNames(node.value)
    case 'AssignmentPattern':
      return boundNames(node.left)
    case 'RestElement':
      return boundNames(node.argument)
    case 'TSParameterProperty':
      return boundNames(node.parameter)
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => boundNames(id))
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local.name)
    case 'ExportNamedDeclaration':
      return boundNames(node.declaration)
    case 'ExportDefaultDeclaration':
      return node.declaration.type.endsWith('Declaration') ? boundNames(node.declaration) : []
    case 'TSQualifiedName':
      return boundNames(node.left)
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSDeclareFunction':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSImportEqualsDeclaration':
      return boundNames(node.id)
    default:
      return []
  }
}

function isVar(node: Node): boolean {
  return node.type === 'VariableDeclaration' && node.kind === 'var'
}

/** What `let`, `const`, `class`, `function` and `import` declare directly in these statements. */
export function lexicalNames(statements: (Node | null)[]): string[] {
  return statements.flatMap((node) =>
    node?.type.endsWith('Declaration') && !isVar(node) ? boundNames(node) : [],
  )
}

function holdsStatements({ type }: Node): boolean {
  return /Statement$|^(?:Variable|ExportNamed)Declaration$|^SwitchCase$|^CatchClause$/.test(type)
}

/** The `var` declarations anywhere in a body, but not in its functions. */
export function varDeclarations(body: Node): Path<VariableDeclaration>[] {
  return findAll(
    { node: body, key: '' },
    ({ node }) => isVar(node),
    holdsStatements,
  ) as Path<VariableDeclaration>[]
}

export function varNames(body: Node): string[] {
  return varDeclarations(body).flatMap(({ node }) => boundNames(node))
}

function namesDeclaredBy({ node, parent }: Path): string[] {
  if (isFunction(node))
    return [
      ...node.params.flatMap(boundNames),
      ...boundNames(node.type === 'FunctionExpression' ? node.id : null),
    ]
  switch (node.type) {
    case 'BlockStatement':
      return [...lexicalNames(node.body), ...(isFunction(parent!.node) ? varNames(node) : [])]
    case 'Program':
    case 'StaticBlock':
    case 'TSModuleBlock':
      return [...lexicalNames(node.body), ...varNames(node)]
    case 'SwitchStatement':
      return lexicalNames(node.cases.flatMap(({ consequent }) => consequent))
    case 'ForStatement':
      return lexicalNames([node.init])
    case 'ForInStatement':
    case 'ForOfStatement':
      return lexicalNames([node.left])
    case 'CatchClause':
      return boundNames(node.param)
    case 'ClassExpression':
      return boundNames(node.id)
    case 'TSEnumBody':
      return node.members.flatMap(({ id }) => boundNames(id))
    default:
      return []
  }
}

const declaredNames = new WeakMap<Node, Set<string>>()

export function declares(scope: Path, name: string): boolean {
  let names = declaredNames.get(scope.node)
  if (!names) declaredNames.set(scope.node, (names = new Set(namesDeclaredBy(scope))))
  return names.has(name)
}

/** The scope that declares `name` as seen from a place. Nothing for a global. */
export function scopeOf(
  from: Path,
  name: string,
  isDeclaredBy: typeof declares = declares,
): Path | undefined {
  for (let path = from; path.parent; path = path.parent) {
    const { parent, key } = path
    const liesOutside = key === 'discriminant' || (key === 'id' && parent.node.type === 'FunctionDeclaration')
    if (!liesOutside && isDeclaredBy(parent, name)) return parent
  }
  return undefined
}

/** Whether the node reads, writes or declares a variable, unlike the name of a property or a label. */
export function isVariable(path: Path): path is Variable {
  const { node, key } = path
  const parent = path.parent?.node
  if (node.type === 'JSXIdentifier') {
    const isTag = parent?.type === 'JSXOpeningElement' || parent?.type === 'JSXClosingElement'
    return key === 'object' || (isTag && !/^[a-z]|-/.test(node.name))
  }
  if (node.type !== 'Identifier' || !parent) return false
  if (key === 'key' || key === 'property') return 'computed' in parent && parent.computed === true
  if (parent.type === 'ExportSpecifier')
    return key === 'local' && !Reflect.get(path.parent!.parent!.node, 'source')
  if (parent.type === 'TSQualifiedName') return key === 'left'
  if (parent.type === 'TSEnumMember') return key !== 'id'
  return key !== 'label' && key !== 'meta' && key !== 'imported' && key !== 'exported'
}

/** Types declare names of their own, and leave nothing in the output. */
function isValue(node: Node): boolean {
  if (Reflect.get(node, 'declare') === true) return false
  return !/^TS(?:TypeAnnotation|TypeParameter|TypeAlias|TypeReference|TypeLiteral|Interface|Declare|EmptyBody|IndexSignature|ClassImplements|\w+Type$)/.test(
    node.type,
  )
}

export function variablesIn(root: Path): Variable[] {
  return findAll(root, isVariable, isValue) as Variable[]
}

export function mentions(root: Path, name: string): boolean {
  return variablesIn(root).some(({ node }) => node.name === name)
}

/** The function or class that a variable is declared as, if it is one. */
export function declaredFunction(variable: Variable): Path | undefined {
  const { name } = variable.node
  const scope = scopeOf(variable, name)
  if (!scope) return undefined
  if (scope.node.type === 'FunctionExpression' && scope.node.id?.name === name) return scope
  let found: Path | undefined
  walkTree(
    scope,
    (path) => {
      const id = Reflect.get(path.key === 'init' ? path.parent!.node : path.node, 'id') as Node | undefined
      const isCallable = isFunction(path.node) || isClass(path.node)
      if (isCallable && id?.type === 'Identifier' && id.name === name) found = path
    },
    (node) => isFunction(node) || isClass(node) || /Declaration$|Declarator$/.test(node.type),
  )
  return found
}
