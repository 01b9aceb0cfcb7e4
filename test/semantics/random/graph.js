// Turns a sketch into a graph of modules that Node can run, by leaving out each wish that it could not.
import {
  explicitNames,
  exportedNames,
  forwards,
  hasPlainKeys,
  resolveExport,
  starClosure,
} from './exports.js'

/** All that may run before `module` has finished, itself included. */
export function closureOf(module) {
  const reached = new Set([module])
  for (const each of reached) {
    for (const { target } of [...each.edges, ...each.lazy.filter(({ awaited }) => awaited)])
      reached.add(target)
  }
  return [...reached]
}

export const reaches = (from, to) => closureOf(from).includes(to)
export const isAsync = (module) => module.awaits || module.lazy.some(({ awaited }) => awaited)
const isInCycle = (module) => module.edges.some(({ target }) => reaches(target, module))

function claimName(module, wish) {
  while (module.locals.has(wish)) wish += '_'
  module.locals.add(wish)
  return wish
}

function createModule(wish, index, { isEntry, usesAwait }) {
  const commonJs = wish.commonJs && !isEntry
  const pure = wish.pure && !isEntry && !commonJs
  const id = `m${index}`
  const file = `${id}.${commonJs ? 'cjs' : 'js'}`
  const awaits = usesAwait && wish.awaits && !commonJs && !pure
  const module = {
    id,
    file,
    wish,
    commonJs,
    pure,
    awaits,
    locals: new Set(),
    bindings: [],
    edges: [],
    lazy: [],
  }
  if (commonJs) {
    // A name of its own, since a clash with a star from CommonJS cannot be seen at build time.
    module.bindings.push({ form: 'commonjs', as: id }, { form: 'module.exports', as: 'default', key: id })
    return module
  }
  for (const { form, name, as } of wish.declarations) {
    if (!explicitNames(module).includes(as))
      module.bindings.push({ form, as, local: claimName(module, name) })
  }
  return module
}

/** Node refuses a cycle through both kinds of module, and a `require` of what awaits. */
function nodeAccepts(modules) {
  const required = modules.flatMap((module) =>
    module.edges
      .filter(({ target }) => module.commonJs && !target.commonJs)
      .map(({ target }) => [module, target]),
  )
  return required.every(([module, target]) => !reaches(target, module) && !closureOf(target).some(isAsync))
}

function targetsFor(modules, index, wish) {
  if (modules[index].commonJs && wish.form === 'named') return modules.filter(({ commonJs }) => commonJs)
  return wish.anywhere ? modules : modules.slice(index + 1)
}

function addEdges(modules) {
  for (const [index, module] of modules.entries()) {
    for (const wish of module.wish.dependencies) {
      const choices = targetsFor(modules, index, wish)
      if (choices.length === 0) continue
      const form = module.commonJs ? 'require' : 'bare'
      module.edges.push({ wish, form, target: choices[wish.target % choices.length] })
      if (!nodeAccepts(modules)) module.edges.pop()
    }
  }
}

function addLazyImports(modules, usesAwait) {
  // What CommonJS sees of a cycle depends on who enters it first.
  const mayRace = usesAwait && !modules.some(({ commonJs }) => commonJs)
  for (const module of modules.filter(({ pure }) => !pure)) {
    for (const wish of module.wish.lazy) {
      const target = modules[wish.target % modules.length]
      const awaited = usesAwait && wish.timing === 'awaited' && !module.commonJs && !reaches(target, module)
      const lazy = { target, awaited, races: mayRace && wish.timing === 'racing' }
      module.lazy.push(lazy)
      if (!nodeAccepts(modules)) lazy.awaited = false
    }
  }
}

const edgesOf = (modules, ...forms) =>
  modules
    .filter(({ commonJs }) => !commonJs)
    .flatMap((module) =>
      module.edges.filter(({ wish }) => forms.includes(wish.form)).map((edge) => [module, edge]),
    )

function pickExport({ target, wish }) {
  const names = exportedNames(target)
  return names[wish.pick % names.length]
}

function addReexports(modules, entries) {
  for (const [, edge] of edgesOf(modules, 'star')) {
    edge.form = 'star'
    // An entry's file has to list its exports, and those of CommonJS are only known at run time.
    if (entries.flatMap(starClosure).some(({ commonJs }) => commonJs)) edge.form = 'bare'
  }
  for (const [module, edge] of edgesOf(modules, 'reexport', 'space').reverse()) {
    const { form, as } = edge.wish
    const imported = pickExport(edge)
    if (imported && !explicitNames(module).includes(as)) Object.assign(edge, { form, as, imported })
  }
  // A new name can make an earlier choice ambiguous, or close a loop.
  const isBroken = (edge) => forwards(edge) && !resolveExport(edge.target, edge.imported)
  const findBroken = () => modules.flatMap(({ edges }) => edges).find(isBroken)
  for (let edge = findBroken(); edge; edge = findBroken()) edge.form = 'bare'
}

function addImports(modules) {
  for (const [module, edge] of edgesOf(modules, 'named', 'member', 'namespace')) {
    const imported = pickExport(edge)
    if (!imported) continue
    Object.assign(edge, { form: edge.wish.form, imported, local: claimName(module, edge.wish.name) })
  }
}

/** Whether it is true to say that nothing depends on whether or when the module runs. */
const isInert = (module) =>
  closureOf(module).every(
    (each) => each.pure && !isInCycle(each) && each.bindings.every(({ form }) => form !== 'counter'),
  )

export function createGraph({ modules: wishes, otherEntries, usesAwait, usesChunks, usesSideEffects }) {
  const entryIndexes = new Set([0, ...otherEntries.map((index) => index % wishes.length)])
  const modules = wishes.map((wish, index) =>
    createModule(wish, index, { isEntry: entryIndexes.has(index), usesAwait }),
  )
  const entries = [...entryIndexes].map((index) => modules[index])
  addEdges(modules)
  addLazyImports(modules, usesAwait)
  addReexports(modules, entries)
  addImports(modules)

  const used = new Set(entries)
  for (const module of used) for (const { target } of [...module.edges, ...module.lazy]) used.add(target)
  const chunks = {}
  for (const { wish, file } of usesChunks ? used : [])
    if (wish.chunk) (chunks[wish.chunk] ??= []).push(`./${file}`)
  return {
    modules: [...used],
    entries,
    chunks,
    withEffects: usesSideEffects ? [...used].filter((module) => !isInert(module)) : undefined,
    interleaves: [...used].some((module) => isAsync(module) || module.lazy.some(({ races }) => races)),
    hasPlainExports: entries.every(hasPlainKeys),
  }
}
