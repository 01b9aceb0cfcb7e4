// Finding one's way in an AST: paths, and walks that go only where there is something to see.
import {
  type ArrowFunctionExpression,
  type Class,
  type Function as PlainFunction,
  type Node,
  visitorKeys,
} from 'oxc-parser'

export type FunctionNode = PlainFunction | ArrowFunctionExpression

export interface Range {
  start: number
  end: number
}

/** A node, and the way to it from the root. */
export interface Path<Type extends Node = Node> {
  node: Type
  parent?: Path
  /** The property of the parent's node that holds it. */
  key: string
}

export function isFunction(node: Node): node is FunctionNode {
  const { type } = node
  return type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression'
}

export function isClass(node: Node): node is Class {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression'
}

/** Visits `root` and all below it, parents first, but for the nodes that `enters` refuses and all in them. */
export function walkTree(
  root: Path,
  visit: (path: Path) => void,
  enters: (node: Node) => boolean = () => true,
): void {
  const stack = [root]
  for (let parent = stack.pop(); parent; parent = stack.pop()) {
    visit(parent)
    for (const key of visitorKeys[parent.node.type] ?? []) {
      const value = Reflect.get(parent.node, key) as Node | (Node | null)[] | null | undefined
      if (!Array.isArray(value)) {
        if (value && enters(value)) stack.push({ node: value, parent, key })
      } else for (const node of value) if (node && enters(node)) stack.push({ node, parent, key })
    }
  }
}

/** The paths at or below `root` that pass the test, in the order of the code. */
export function findAll(root: Path, test: (path: Path) => boolean, enters?: (node: Node) => boolean): Path[] {
  const found: Path[] = []
  walkTree(root, (path) => void (test(path) && found.push(path)), enters)
  return found.sort((a, b) => a.node.start - b.node.start)
}

export function childPath<Type extends Node>(parent: Path, key: string, node: Type): Path<Type> {
  return { node, parent, key }
}

/** The nearest path, from this one up, that passes the test. */
export function closest(from: Path | undefined, test: (path: Path) => boolean): Path | undefined {
  let path = from
  while (path && !test(path)) path = path.parent
  return path
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end
}

/** The first index at which `isBefore` no longer holds, in a list that is sorted by it. */
export function firstNotBefore<Item>(list: Item[], isBefore: (item: Item) => boolean): number {
  let [low, high] = [0, list.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (isBefore(list[middle])) low = middle + 1
    else high = middle
  }
  return low
}

/** Whether the node is code with a `this` of its own: a function but for arrows, a field's value or a static block. */
export function ownsThis({ node, parent, key }: Path): boolean {
  if (node.type === 'StaticBlock') return true
  if (key === 'value' && parent!.node.type === 'PropertyDefinition') return true
  return isFunction(node) && node.type !== 'ArrowFunctionExpression'
}

/** The name of a property or class member, unless it is only known at run time. */
export function keyNameOf({ key, computed }: { key: Node; computed: boolean }): string | undefined {
  if (key.type === 'Literal') return String(key.value)
  if (key.type === 'PrivateIdentifier') return `#${key.name}`
  return key.type === 'Identifier' && !computed ? key.name : undefined
}
