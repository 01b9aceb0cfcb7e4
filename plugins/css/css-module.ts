import { isCssModule } from '../../src/css/language.ts'
import { exportKeys, patternName } from '../../src/css/modules/names.ts'
import { type Reference, readReferences } from '../../src/css/modules/references.ts'
import { scopeModule, substituteValues } from '../../src/css/modules/scope.ts'
import { ancestorsOf, valueOf } from '../../src/css/outline.ts'
import { editSheet, type Sheet } from '../../src/css/sheet.ts'
import { NAME, splitList, unescapeCss } from '../../src/css/tokens.ts'
import { type Diagnostic, errorOf, fail, VoltError } from '../../src/diagnostics/diagnostic.ts'
import { didYouMean } from '../../src/diagnostics/suggestion.ts'
import { extensionOf, portableId, relativePath, withoutQuery } from '../../src/files/paths.ts'
import { readText } from '../../src/files/text.ts'
import { isExistingFile } from '../assets/file-url.ts'
import type { Expander } from './expand.ts'
import { folderOf, locatorOf, type Place, report, type StyleJob } from './job.ts'
import { findReference, missingReference } from './references.ts'
import { readStructure } from './structure.ts'

export interface CssModule {
  sheet: Sheet
  /** By local name: a class's scoped name followed by all that it composes, or a value. */
  exports: Map<string, string>
  /** The ids of the modules that it takes names from. Their styles come before its own. */
  dependencies: string[]
}

const ONE_CLASS = new RegExp(String.raw`^(?::local\(\s*)?\.(${NAME})\s*\)?$`)

export async function compileModule(
  job: StyleJob,
  input: Sheet,
  expand: Expander,
  chain: string[] = [],
): Promise<CssModule> {
  const { sheet, nodes } = readStructure(job, input)
  const { composed, importedValues, values } = readReferences(sheet.code, nodes)
  const locator = locatorOf(job, sheet)
  const placeOf = ({ node }: Reference): Place => locator.atOffset(node.start, node.valueEnd)
  const others = new Map<string, CssModule>()

  async function importName(reference: Reference, specifier: string): Promise<string> {
    const found = await findReference(job, specifier, sheet.id, 'style')
    if (found.kind !== 'file') {
      throw new VoltError([missingReference(job, specifier, sheet.id, 'style', placeOf(reference))])
    }
    const { file } = found
    const id = isCssModule(file) ? file : `${file}?lang.module${extensionOf(file)}`
    if (id === sheet.id || chain.includes(id)) {
      const notes = ['Move the names that both need into a third file.']
      fail('css-module-loop', `"${specifier}" takes names from this file in turn`, {
        ...placeOf(reference),
        notes,
      })
    }
    if (!others.has(id)) {
      job.context.addWatchFile(file)
      const expanded = await expand(job, { id: file, code: readText(file) })
      others.set(id, await compileModule(job, { ...expanded, id }, expand, [...chain, sheet.id]))
    }
    const { exports } = others.get(id)!
    if (!exports.has(reference.name)) {
      report(job, [unknownName(reference, `"${specifier}"`, exports.keys(), placeOf(reference))])
    }
    return exports.get(reference.name) ?? ''
  }

  const known = new Map<string, string>()
  for (const reference of importedValues) {
    known.set(reference.alias, await importName(reference, reference.specifier ?? 'global'))
  }
  for (const [name, value] of values) known.set(name, substituteValues(value, known))
  const { edits, names, exported } = scopeModule(sheet.code, nodes, known, nameGenerator(job, sheet))

  const parts = new Map<string, (string | { local: string })[]>()
  for (const reference of composed) {
    const { name, specifier, isGlobal } = reference
    if (!isGlobal && specifier === undefined && !names.has(name)) {
      throw new VoltError([unknownName(reference, 'This file', names.keys(), placeOf(reference))])
    }
    const part = isGlobal
      ? name
      : specifier === undefined
        ? { local: name }
        : await importName(reference, specifier)
    for (const owner of composingClasses(sheet.code, reference, () => placeOf(reference))) {
      parts.set(owner, [...(parts.get(owner) ?? []), part])
    }
  }

  const classesOf = (name: string, seen = new Set([name])): string[] => [
    names.get(name)!,
    ...(parts.get(name) ?? []).flatMap((part) => {
      if (typeof part === 'string') return part.split(' ').filter(Boolean)
      return seen.has(part.local) ? [] : classesOf(part.local, seen.add(part.local))
    }),
  ]
  const exports = new Map([...known, ...exported])
  for (const name of names.keys()) exports.set(name, [...new Set(classesOf(name))].join(' '))
  return { sheet: editSheet(sheet, edits), exports, dependencies: [...others.keys()] }
}

function unknownName({ name }: Reference, where: string, names: Iterable<string>, place: Place): Diagnostic {
  return errorOf('css-module-name', `${where} has no "${name}"`, { ...place, notes: didYouMean(name, names) })
}

function composingClasses(code: string, { node }: Reference, place: () => Place): string[] {
  const rules = ancestorsOf(node).filter(({ kind }) => kind === 'rule')
  const selectors = rules.length === 1 ? splitList(valueOf(code, rules[0])) : ['']
  return selectors.map((selector) => {
    const name = ONE_CLASS.exec(selector.trim())?.[1]
    if (name !== undefined) return unescapeCss(name)
    return fail('css-syntax', '"composes" works only in a rule whose selector is one local class', place())
  })
}

function nameGenerator({ context }: StyleJob, { id, code }: Sheet): (local: string) => string {
  const { generateScopedName } = context.config.css.modules
  if (typeof generateScopedName !== 'function') {
    const key = portableId(context.config.root, id.replace(/[?&]inline$/, ''))
    return (local) => patternName(local, key, generateScopedName)
  }
  context.uncacheable()
  // The file's own text is the same whether the module is compiled for itself or for one that composes it.
  const file = withoutQuery(id)
  const text = isExistingFile(file) ? readText(file) : code
  return (local) => generateScopedName(local, file, text)
}

/** The module's JavaScript. Each name is a constant of its own, so that unused ones can be shaken out. */
export function moduleScript(job: StyleJob, { exports, dependencies }: CssModule): string {
  const { localsConvention } = job.context.config.css.modules
  const entries = new Map<string, string>()
  for (const [name, value] of exports)
    for (const key of exportKeys(name, localsConvention)) entries.set(key, value)
  const keys = [...entries.keys()].map((key) => JSON.stringify(key))
  const named = keys.flatMap((key, index) => (key === '"default"' ? [] : [`name${index} as ${key}`]))
  // Only a computed `__proto__` is a property.
  const fields = keys.map((key, index) => `${key === '"__proto__"' ? `[${key}]` : key}: name${index}`)
  return [
    ...dependencies.map(
      (other) => `import ${JSON.stringify(`./${relativePath(folderOf(job, job.id), other)}`)};`,
    ),
    ...[...entries.values()].map((value, index) => `const name${index} = ${JSON.stringify(value)};`),
    `export { ${named.join(', ')} };`,
    `export default { ${fields.join(', ')} };`,
  ].join('\n')
}
