import type { CallExpression, Node } from 'oxc-parser'
import type { PluginContext } from '../../src/index.ts'
import { didYouMean, errorOf, textParts, unwrap } from '../kit.ts'
import type { MatchOptions } from './matches.ts'

export interface GlobCall extends MatchOptions {
  patterns: string[]
  eager?: boolean
  /** The one export to give in place of the namespace. */
  import?: string
  /** Empty, or starting with `?`. */
  query: string
  base?: string
}

const OPTION_TYPES: Record<string, string[]> = {
  eager: ['boolean'],
  import: ['string'],
  query: ['string', 'object'],
  base: ['string'],
  exhaustive: ['boolean'],
  caseSensitive: ['boolean'],
  as: ['string'],
}

export function failGlob(context: PluginContext, node: Node, message: string, notes?: string[]): never {
  return context.error(errorOf('invalid-glob', message, { notes }), node.start)
}

/** Reads and checks the arguments of `import.meta.glob`. */
export function readGlobCall(context: PluginContext, call: CallExpression): GlobCall {
  const [first, second, extra] = call.arguments
  if (!first || extra)
    failGlob(context, extra ?? call, 'import.meta.glob takes patterns and, if you like, options')

  const patterns = [constantOf(context, first)].flat()
  if (!patterns.every((pattern) => typeof pattern === 'string')) {
    failGlob(context, first, 'The patterns of import.meta.glob must be strings')
  }

  const { as, query = as, ...options } = second ? readOptions(context, second) : {}
  const search =
    typeof query === 'object' ? new URLSearchParams(query as Record<string, string>) : (query ?? '')
  return {
    import: as === 'raw' || as === 'url' ? 'default' : undefined,
    ...options,
    patterns,
    query: String(search).replace(/^\??(?=.)/, '?'),
  }
}

function readOptions(context: PluginContext, node: Node): Record<string, unknown> {
  if (unwrap(node).type !== 'ObjectExpression') {
    failGlob(context, node, 'The options of import.meta.glob must be an object, written in place')
  }
  const options = constantOf(context, node) as Record<string, unknown>
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(OPTION_TYPES, name)) {
      const notes = didYouMean(name, Object.keys(OPTION_TYPES))
      failGlob(context, node, `import.meta.glob has no option "${name}"`, notes)
    }
    if (!OPTION_TYPES[name].includes(typeof value)) {
      failGlob(context, node, `The option "${name}" of import.meta.glob must be a ${OPTION_TYPES[name][0]}`)
    }
  }
  return options
}

function constantOf(context: PluginContext, expression: Node): unknown {
  const node = unwrap(expression)
  if (node.type === 'Literal' && node.value !== null) return node.value
  if (node.type === 'ArrayExpression') return node.elements.map((item) => item && constantOf(context, item))
  if (node.type === 'ObjectExpression') {
    return Object.fromEntries(
      node.properties.map((property) => {
        if (property.type !== 'Property') return failNotConstant(context, property)
        const { key, value, computed } = property
        const name = key.type === 'Identifier' && !computed ? key.name : constantOf(context, key)
        return [name, constantOf(context, value)]
      }),
    )
  }
  const parts = textParts(node)
  return parts.length === 1 ? parts[0] : failNotConstant(context, node)
}

function failNotConstant(context: PluginContext, node: Node): never {
  return failGlob(context, node, 'The arguments of import.meta.glob must be literals', [
    'The files are found when the code is built. Match them all, and pick one from the result at run time.',
  ])
}
