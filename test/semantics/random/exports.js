// The language's rules for what a module exports, so that a project only imports what exists.

const AMBIGUOUS = Symbol('ambiguous')
const starsOf = (module) => module.edges.filter((edge) => edge.form === 'star').map((edge) => edge.target)
export const forwards = (edge) => edge.form === 'reexport' || edge.form === 'space'

/** The module, and all whose names it takes over with `export *`. */
export function starClosure(module) {
  const reached = new Set([module])
  for (const each of reached) for (const target of starsOf(each)) reached.add(target)
  return [...reached]
}

export function explicitNames(module) {
  return [...module.bindings, ...module.edges.filter(forwards)].map(({ as }) => as)
}

function lookUp(module, name, asked) {
  const question = `${module.file} ${name}`
  if (asked.has(question)) return undefined
  asked.add(question)
  const own = module.bindings.find(({ as }) => as === name)
  if (own) return own
  const edge = module.edges.find((each) => forwards(each) && each.as === name)
  if (edge) return edge.form === 'space' ? edge : lookUp(edge.target, edge.imported, asked)
  if (name === 'default') return undefined
  const found = new Set(starsOf(module).map((target) => lookUp(target, name, asked)))
  found.delete(undefined)
  return found.size > 1 ? AMBIGUOUS : [...found][0]
}

/** The binding (or the `export * as` edge) behind a name, if there is exactly one. */
export function resolveExport(module, name) {
  const binding = lookUp(module, name, new Set())
  return binding === AMBIGUOUS ? undefined : binding
}

export function exportedNames(module) {
  const names = new Set(starClosure(module).flatMap(explicitNames))
  return [...names].filter((name) => resolveExport(module, name)).sort()
}

/**
 * V8 departs from the language in the keys of a namespace whose stars form a cycle, or reach a
 * name that is ambiguous further down. Node is no reference for those.
 */
export function hasPlainKeys(module) {
  return starClosure(module)
    .flatMap((each) => starsOf(each).map((target) => [each, starClosure(target)]))
    .every(([each, below]) => {
      const isAmbiguous = (name) => lookUp(below[0], name, new Set()) === AMBIGUOUS
      return !below.includes(each) && !below.flatMap(explicitNames).some(isAmbiguous)
    })
}
