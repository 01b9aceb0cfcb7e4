// Tells what a template in Pug depends on: the files that it includes, and whether its code can read anything else.
import { posix } from 'node:path'
import type { PluginContext } from '../../src/index.ts'
import { absolutePath, extensionOf, loadCompiler } from '../kit.ts'

interface Token {
  type: string
  val?: unknown
  code?: string
  args?: string | null
}

interface PugOptions {
  basedir?: string
  plugins?: object[]
}

export interface WatchedPug {
  compiler: unknown
  options: PugOptions
  /** Whether Pug has shown what it read. One without plugins does not. */
  hasReported(): boolean
}

/** Tokens that hold no JavaScript. */
const MARKUP = new Set(['tag', 'id', 'class', 'text', 'text-html', 'comment', 'doctype', 'path', 'block'])
const STRING = /^(?:"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|`[^`\\$]*`)$/
const PURE_GLOBALS =
  /^(?:undefined|NaN|Infinity|Array|Boolean|JSON|Number|Object|String|parseFloat|parseInt)$/

export async function watchPug(context: PluginContext, file: string, given: PugOptions): Promise<WatchedPug> {
  const compiler = await loadCompiler({ context, id: file }, 'pug')
  let hasReported = false

  // Pug calls this for the template and for each one that it includes, before anything can be found missing.
  function postLex(tokens: Token[], { filename }: { filename: string }): Token[] {
    hasReported = true
    for (const token of tokens) {
      if (token.type === 'path') context.addWatchFile(includedFile(String(token.val), filename, given))
      else if (mayReadAnything(token)) context.uncacheable()
    }
    return tokens
  }

  return {
    compiler,
    options: { ...given, plugins: [...(given.plugins ?? []), { postLex }] },
    hasReported: () => hasReported,
  }
}

function includedFile(written: string, includer: string, { basedir = '/' }: PugOptions): string {
  const path = extensionOf(written) ? written.trim() : `${written}.pug`.trim()
  const folder = path.startsWith('/') ? absolutePath(basedir) : posix.dirname(absolutePath(includer))
  return absolutePath(folder, `./${path}`)
}

/** A filter runs another package. A template's own code has only the globals to reach out with. */
function mayReadAnything({ type, val, code, args }: Token): boolean {
  if (type === 'filter') return true
  // What Vue evaluates, as in `@click="open(new Date())"`, is a string to Pug.
  if (MARKUP.has(type) || (type === 'attribute' && STRING.test(String(val).trim()))) return false
  const words = [val, code, args].join(' ').match(/[\w$]+/g) ?? []
  return words.some(
    (word) => /^(?:this|import)$/.test(word) || (word in globalThis && !PURE_GLOBALS.test(word)),
  )
}
