// Writes a graph as source files. Each module that is not pure prints all that it can see of its imports.
import { exportedNames, hasPlainKeys, resolveExport } from './exports.js'
import { reaches } from './graph.js'
import { NAMES } from './sketch.js'

const VALUES = ['const', 'var', 'snapshot', 'pattern', 'nested', 'commonjs']
/** What can be read before its module has run. The rest would throw, which a bundle need not. */
const HOISTED = ['function', 'var', 'nested']

const quote = (text) => `'${text}'`
const specifierName = (name) => (name.includes(' ') ? quote(name) : name)
const member = (object, name) => (name.includes(' ') ? `${object}[${quote(name)}]` : `${object}.${name}`)
const pathOf = ({ file }) => quote(`./${file}`)

/** An expression for the text in a binding. */
function read(reference, binding, bumps = false) {
  if (VALUES.includes(binding.form)) return reference
  if (binding.form === 'class') return `new ${reference}().id`
  if (binding.form === 'counter') return bumps ? `${reference}.next()` : `${reference}.value`
  if (binding.form === 'module.exports') return `${reference}.${binding.key}`
  if (binding.form === 'space') return readThrough(reference, binding.target)
  return `${reference}()`
}

/** One value inside a namespace that is itself an export. */
function readThrough(reference, module) {
  const name = exportedNames(module).find((each) => VALUES.includes(resolveExport(module, each).form))
  return name ? member(reference, name) : `typeof ${reference}`
}

function readExports(reference, module) {
  return exportedNames(module).map((name) => read(member(reference, name), resolveExport(module, name)))
}

function readNamespace(reference, module) {
  const values = readExports(reference, module)
  if (module.commonJs || !hasPlainKeys(module)) return values
  return [`Reflect.ownKeys(${reference}).filter((key) => typeof key === 'string').sort()`, ...values]
}

/** What a module imports by name. `isReady` says whether it has been set by the time the module runs. */
function usesOf(module) {
  return module.edges
    .filter(({ local }) => local)
    .map((edge) => ({
      edge,
      reference: edge.form === 'named' ? edge.local : member(edge.local, edge.imported),
      binding: resolveExport(edge.target, edge.imported),
      isReady: !reaches(edge.target, module),
    }))
}

function importLine({ form, target, imported, local, as }) {
  const from = `from ${pathOf(target)}`
  if (form === 'bare') return `import ${pathOf(target)}`
  if (form === 'star') return `export * ${from}`
  if (form === 'space') return `export * as ${specifierName(as)} ${from}`
  if (form === 'reexport') return `export { ${specifierName(imported)} as ${specifierName(as)} } ${from}`
  if (form !== 'named') return `import * as ${local} ${from}`
  return imported === 'default'
    ? `import ${local} ${from}`
    : `import { ${specifierName(imported)} as ${local} } ${from}`
}

const freeNames = (module) => [...NAMES, 'a$2', 'b$1', 'b2'].filter((name) => !module.locals.has(name))

/** A function that gives `expressions`, in a scope that declares every name they do not use. */
function shadowing(module, expressions) {
  return `(${freeNames(module).join(', ')}) => [${expressions.join(', ')}].join()`
}

function declare(module, { form, local }, uses) {
  const id = quote(`${module.id}.${local}`)
  const values = uses.filter(({ binding }) => VALUES.includes(binding.form) || binding.form === 'counter')
  const references = (chosen) => [id, ...chosen.map(({ reference }) => reference)]
  const callable = uses.filter(
    ({ binding, isReady }) => isReady && ['function', 'caller'].includes(binding.form),
  )
  const calls = [...references(values), ...callable.map(({ reference }) => `${reference}()`)]
  const base = uses.find(({ binding, isReady }) => binding.form === 'class' && isReady)
  return {
    const: `const ${local} = ${id}`,
    var: `var ${local} = ${id}`,
    function: `function ${local}() { return ${id} }`,
    caller: `function ${local}(${freeNames(module)[0]}) { return [${calls.join(', ')}].join() }`,
    reader: `const ${local} = ${shadowing(module, references(values))}`,
    class: `class ${local} ${base ? `extends ${base.reference} ` : ''}{ static own = ${id}; id = [this.id, ${local}.own] }`,
    counter: `let ${local} = /* @__PURE__ */ (function count(value) { return { value, toString: () => value, next: () => (${local} = count(value + 1)) } })(0)`,
    snapshot: `const ${local} = [${references(values.filter(({ isReady }) => isReady)).join(', ')}]`,
    pattern: `let { ${local} = ${id} } = {}`,
    nested: `for (var [${local}] of [[${id}]]);`,
  }[form]
}

function declarationLines(module, binding, uses) {
  const { form, local, as } = binding
  const code = declare(module, binding, uses)
  if (as === 'default' && (form === 'function' || form === 'class')) return [`export default ${code}`]
  if (as === 'default' && form === 'const') return [code, `export default ${local}`]
  if (as === local && form !== 'nested') return [`export ${code}`]
  return [code, `export { ${local} as ${specifierName(as)} }`]
}

const print = (label, expressions) =>
  `console.log(${[quote(label), ...expressions.map((code) => `\`\${${code}}\``)].join(', ')})`

function lazyLines(module) {
  return module.lazy.map(({ target, awaited, races }) => {
    const body = `const loaded = await import(${pathOf(target)}); ${print(`${module.id} loaded`, readNamespace('loaded', target))}`
    if (races) return `void (async () => { ${body} })()`
    return awaited ? `{ ${body} }` : `later(async () => { ${body} })`
  })
}

function effectLines(module, uses, interleaves) {
  // Modules that await or race may interleave otherwise than on Node, so nothing may depend on that.
  const isSafeEarly = ({ form }) => (interleaves ? form === 'function' : HOISTED.includes(form))
  const now = uses
    .filter(({ binding, isReady }) => isReady || isSafeEarly(binding))
    .map(({ reference, binding, edge }) => read(reference, binding, edge.wish.bumps && !interleaves))
  const afterwards = uses.flatMap(({ edge, reference, binding }) =>
    edge.form === 'namespace' ? readNamespace(edge.local, edge.target) : read(reference, binding),
  )
  return [
    ...lazyLines(module),
    print(`${module.id} ran`, now),
    ...(uses.length > 0
      ? [`later(() => ${print(`${module.id} later`, [`(${shadowing(module, afterwards)})()`])})`]
      : []),
  ]
}

function esModuleLines(module, interleaves) {
  const uses = usesOf(module)
  return [
    ...module.edges.map(importLine),
    ...(module.awaits ? [print(`${module.id} waits`, []), 'await null'] : []),
    ...module.bindings.flatMap((binding) => declarationLines(module, binding, uses)),
    ...(module.pure ? [] : effectLines(module, uses, interleaves)),
    'export {}',
  ]
}

function commonJsLines(module) {
  const requires = module.edges.map(({ target, wish }) => {
    const seen = target.commonJs ? [`${wish.name}.${target.id}`] : readExports(wish.name, target)
    const body = `{ const ${wish.name} = require(${pathOf(target)}); ${print(`${module.id} required`, seen)} }`
    return wish.form === 'space' ? `later(() => ${body})` : body
  })
  // Set between the requires, so that a cycle sees it in some cases only.
  requires.splice(1, 0, `exports.${module.id} = ${quote(module.id)}`)
  return [print(`${module.id} starts`, []), ...requires, ...lazyLines(module), print(`${module.id} ran`, [])]
}

export function sourcesOf({ modules, withEffects, interleaves }) {
  const sideEffects = withEffects?.map(({ file }) => `./${file}`)
  const files = { 'package.json': JSON.stringify({ type: 'module', sideEffects }) }
  for (const module of modules) {
    files[module.file] = (module.commonJs ? commonJsLines(module) : esModuleLines(module, interleaves)).join(
      '\n',
    )
  }
  return files
}
