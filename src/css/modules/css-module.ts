import { posix } from 'node:path'
import { folderOf, isExistingFile } from '../../assets/file-url.ts'
import { type Diagnostic, errorOf, fail, VoltError } from '../../base/diagnostics/diagnostic.ts'
import { didYouMean } from '../../base/diagnostics/suggestion.ts'
import { extensionOf, portableId, relativePath, withoutQuery } from '../../base/files/paths.ts'
import { readText } from '../../base/files/text.ts'
import { hashOf } from '../../base/hash.ts'
import type { CssConfig } from '../../config/config.ts'
import type { Expander } from '../expand.ts'
import { locatorOf, type Place, readStructure, report, type StyleJob } from '../job.ts'
import { isCssModule } from '../language.ts'
import { ancestorsOf, valueOf } from '../outline.ts'
import { editSheet, type Sheet } from '../sheet.ts'
import { NAME, splitList, unescapeCss } from '../tokens.ts'
import { findReference, missingReference } from '../urls/references.ts'
import { readReferences, type Reference } from './references.ts'
import { scopeModule, substituteValues } from './scope.ts'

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
      (other) => `import ${JSON.stringify(`./${relativePath(folderOf(job.context, job.id), other)}`)};`,
    ),
    ...[...entries.values()].map((value, index) => `const name${index} = ${JSON.stringify(value)};`),
    `export { ${named.join(', ')} };`,
    `export default { ${fields.join(', ')} };`,
  ].join('\n')
}

type Convention = CssConfig['modules']['localsConvention']

const DEFAULT_PATTERN = '[local]_[hash:6]'
const PLACEHOLDER = /\[(?:(local|name|folder|path|ext)|(?:\w+:)?(?:content)?hash(?::[a-z]\w*)?(?::(\d+))?)\]/g

/** A name from a pattern such as `[name]__[local]___[hash:base64:5]`. `key` is the module's portable id. */
function patternName(local: string, key: string, pattern = DEFAULT_PATTERN): string {
  const { dir, name, ext } = posix.parse(withoutQuery(key))
  const parts: Record<string, string> = {
    name,
    folder: posix.basename(dir),
    path: dir && `${dir}/`,
    ext: ext.slice(1),
  }
  const scoped = pattern.replace(PLACEHOLDER, (_, part?: string, length = '8') => {
    if (part === 'local') return local
    if (part) return parts[part].replace(/[^\w\u00a0-\uffff-]/g, '-')
    return BigInt(`0x${hashOf(key, local)}`)
      .toString(36)
      .slice(-length)
  })
  return scoped.replace(/^(?=-?\d|--)/, '_')
}

/** The keys under which a local name is exported. */
function exportKeys(name: string, convention: Convention): string[] {
  if (!convention) return [name]
  const separators = convention.startsWith('dashes') ? /-+(\w)/g : /(?<=[^_-])[_-]+([^_-])/g
  const converted = name.replace(separators, (_, char: string) => char.toUpperCase())
  return convention.endsWith('Only') ? [converted] : [...new Set([name, converted])]
}
