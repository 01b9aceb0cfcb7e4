// Which entry to take of a package that has several and no `exports` map.
import { absolutePath } from '../base/files/paths.ts'
import { DEEP } from '../syntax/depth.ts'
import { depthOf } from '../syntax/guard.ts'
import { parseCode } from '../syntax/parse.ts'
import type { PackageManifest } from './manifests.ts'

const ES_FIELDS = ['module', 'jsnext:main', 'jsnext']

/** Gives the text of the file that a path in package.json leads to. */
type ReadEntry = (path: string) => string | undefined

type ModuleShape = 'script' | 'named' | 'default'

const shapes = new WeakMap<PackageManifest, Map<string, ModuleShape>>()

/** The absolute paths that the main fields name, best first. */
export function mainPathsOf(
  manifest: PackageManifest,
  mainFields: string[],
  isRequire: boolean,
  read: ReadEntry,
): string[] {
  const { fields, folder } = manifest
  const pathOf = (field: string): string => absolutePath(folder, fields[field] as string)
  const shapeOf = (field: string): ModuleShape => {
    if (!shapes.has(manifest)) shapes.set(manifest, new Map())
    const known = shapes.get(manifest)!
    if (!known.has(field)) known.set(field, moduleShapeOf(read(pathOf(field)) ?? ''))
    return known.get(field)!
  }
  let names = mainFields.filter((field) => typeof fields[field] === 'string' && fields[field] !== '')
  const esField = names.find((field) => ES_FIELDS.includes(field))
  if (!esField || names.every((field) => pathOf(field) === pathOf(esField))) return names.map(pathOf)

  if (isRequire && shapeOf(esField) !== 'named') {
    // What `require` expects is then often a function, which a namespace is not. With only named exports
    // the two builds look alike, and taking the one that `import` takes keeps the package to one copy.
    names = [...names.filter((field) => !ES_FIELDS.includes(field)), esField]
  } else if (names[0] === 'browser' && isUmd(read(pathOf('browser'))) && shapeOf('browser') === 'script') {
    // Many packages put a UMD build in `browser`. Their `module` is as fit for a browser, and can be shaken.
    names = names.slice(1)
  }
  return names.map(pathOf)
}

/** Either file of the package runs, so a wrong answer only costs bytes. */
function isUmd(text = ''): boolean {
  return /typeof define/.test(text) && /\.amd\b/.test(text) && /typeof (?:exports|module)/.test(text)
}

function moduleShapeOf(text: string): ModuleShape {
  if (!/\bexport\b/.test(text) || depthOf(text, 'js').score > DEEP) return 'script'
  const { body } = parseCode(text, { lang: 'js', sourceType: 'unambiguous' }).program
  const names = body.flatMap((node) => {
    if (node.type === 'ExportDefaultDeclaration') return 'default'
    if (node.type !== 'ExportNamedDeclaration' && node.type !== 'ExportAllDeclaration') return []
    const exported = 'specifiers' in node ? node.specifiers.map((each) => each.exported) : [node.exported]
    return ['*', ...exported.map((name) => (name?.type === 'Identifier' ? name.name : name?.value))]
  })
  return names.includes('default') ? 'default' : names.length > 0 ? 'named' : 'script'
}
