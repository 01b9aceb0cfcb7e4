import type { ImportExpression, Node } from 'oxc-parser'
import type { Plugin } from '../../src/index.ts'
import { editScript, isIgnored, isInPackage, type ScriptEditor, specifierFor, textParts } from '../kit.ts'
import { addLookup, matchVariablePath, warnOfNoMatch } from './variable-path.ts'

const COMMENTS = /(?:\/\*[^*]*\*+(?:[^/*][^*]*\*+)*\/\s*|\/\/.*\n\s*)*/.source
const VARIABLE_PATH = /(?:`[^`$]+\$\{|'[^'\n]+'\s*\+|"[^"\n]+"\s*\+)/.source

/** Turns ``import(`./pages/${name}.js`)`` into a choice among the files that match. */
export function variableImportPlugin(): Plugin {
  return {
    name: 'volt:variable-import',
    cacheable: true,
    transform: {
      filter: { code: new RegExp(`import\\s*\\(\\s*${COMMENTS}${VARIABLE_PATH}`) },
      handler(code, id) {
        return editScript(this, code, id, isImportCall, expandImport)
      },
    },
  }
}

function isImportCall(node: Node): node is ImportExpression {
  return node.type === 'ImportExpression'
}

async function expandImport(editor: ScriptEditor, node: ImportExpression): Promise<void> {
  const { context, code, id, text } = editor
  const parts = textParts(node.source)
  if (parts.length === 1 || !parts[0].includes('/') || isIgnored(code, node, node.source)) return
  // In a package, a loose pattern would drag in files that were never meant for a browser.
  if (isInPackage(id) && /^(?:\.\.?\/)+$/.test(parts[0])) return

  const path = await matchVariablePath(editor, parts, context.config.extensions)
  if (!path) return
  if (path.files.size === 0) return isInPackage(id) ? undefined : warnOfNoMatch(editor, node.source)

  const lookup = addLookup(
    editor,
    path,
    (file) => `import(${JSON.stringify(specifierFor(id, file) + path.suffix)})`,
    'Promise.reject(new Error("Unknown variable dynamic import: " + path))',
  )
  text.update(node.start, node.source.start, `${lookup}(`)
  text.update(node.source.end, node.end, ')')
}
