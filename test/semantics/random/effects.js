// Random programs for tree shaking. Their modules make objects, classes, functions and constants, and do things
// to them that may or may not run a getter, a setter or `valueOf`, each of which prints. Little of it is ever used.
import fc from 'fast-check'

const TOOLS = `
export const loud = { valueOf: () => (console.log('coerced'), 1), toString: () => (console.log('coerced'), '1') }
export function spy(object, label) {
  const get = () => (console.log('get', label), 1)
  Object.defineProperty(object, 'p', { get, set: () => console.log('set', label), enumerable: true, configurable: true })
  return object
}
export const show = (label, value) => console.log(label, Object(value) === value ? Object.keys(value).join() : value)`

const accessors = (label, prefix = '') =>
  `${prefix}get p() { console.log('get ${label}'); return 1 }${prefix ? '' : ','} ${prefix}set p(value) { console.log('set ${label}') }`

/** Each gives the kind of thing that it declares, and its code. `pick` gives an earlier thing of some kinds. */
const DECLARATIONS = [
  (x) => ['object', `const ${x} = {}`],
  (x) => ['object', `let ${x} = { q: 1 }`],
  (x) => ['object', `const ${x} = { ${accessors(x)} }`],
  (x, pick) => ['object', `const ${x} = { __proto__: ${pick('object')} }`],
  (x, pick) => ['object', `const ${x} = { ...${pick('object', 'class')} }`],
  (x, pick) => ['holder', `const ${x} = { inner: ${pick('object')} }`],
  (x) => ['holder', `const ${x} = { inner: {} }`],
  (x) => ['holder', `const ${x} = { inner: { ${accessors(x)} } }`],
  (x, pick) => ['object', `const ${x} = ${pick('object', 'class')}`],
  (x, pick) => ['object', `const ${x} = ${pick('holder')}.inner`],
  (x, pick) => ['object', `const ${x} = ${pick('class')}.prototype`],
  (x, pick) => ['object', `const ${x} = ${pick('function')}(${pick('object', 'constant', 'loud')})`],
  (x, pick) => ['object', `let ${x} = {}; if (${pick('constant')}) ${x} = ${pick('object')}`],
  (x, pick) => ['object', `const ${x} = ((given) => { given.q = 1; return {} })(${pick('object')})`],
  (x) => ['object', `var ${x}; (function (e) { e[(e.p = 0)] = 'p' })(${x} || (${x} = {}))`],
  (x, pick) => ['object', `var ${x} = ${pick('object')}; (function (e) { e.p = 0 })(${x} || (${x} = {}))`],
  (x) => ['class', `class ${x} {}`],
  (x) => ['class', `function ${x}() {}`],
  (x) => ['class', `class ${x} { ${accessors(x, 'static ')} }`],
  (x) => ['class', `class ${x} { ${accessors(x, ' ')} }`],
  (x, pick) => ['class', `class ${x} extends ${pick('class')} {}`],
  (x, pick) => ['class', `class ${x} extends ${pick('class')} { static { this.p = 1 } }`],
  (x, pick) => ['class', `class ${x} extends ${pick('class')} { static { ${x}.prototype.p = 1 } }`],
  (x, pick) => ['class', `class ${x} { static q = ${pick('object')}.p; static { ${pick('object')}.q = 2 } }`],
  (x, pick) => ['class', `function ${x}() {}; ${x}.prototype = ${pick('object')}`],
  (x) => ['function', `const ${x} = (given) => () => given`],
  (x) => ['function', `function ${x}(given) { const made = {}; made.q = given; return made }`],
  (x) => ['function', `const ${x} = (given) => ({ q: given + '' })`],
  (x) => ['function', `const ${x} = (given) => ({ q: Object(given).p })`],
  (x) => ['function', `const ${x} = () => ({ ${accessors(x)} })`],
  (x) => ['function', `const ${x} = () => (console.log('called ${x}'), {})`],
  (x, pick) => ['function', `const ${x} = () => ${pick('object')}`],
  (x, pick) => ['function', `const ${x} = () => { ${pick('object')}.q = 3; return {} }`],
  (x, pick) => ['function', `const ${x} = () => ({ q: ${pick('object', 'class')}.p })`],
  (x, pick) => ['function', `function ${x}(given) { return ${pick('function')}(given) }`],
  (x, pick) => ['function', `let ${x} = () => ({}); if (${pick('constant')}) ${x} = ${pick('function')}`],
  (x) => ['function', `function ${x}(given, more) { return { q: more?.p ?? arguments.length } }`],
  (x) => ['function', `function ${x}(given, more) { var more; show('${x}', more); return {} }`],
  (x) => ['function', `function ${x}(given, more) { more ??= given; show('${x}', more); return {} }`],
  (x, pick) => [
    'function',
    `function ${x}(given) { if (${pick('constant')}) return later(); const made = ${pick('function')}(given, loud); show('${x}', made); return made; function later() { return {} } }`,
  ],
  (x) => ['constant', `const ${x} = false`],
  (x) => ['constant', `const ${x} = 'text of ${x}'`],
  (x) => ['constant', `function early${x}() { show('early', ${x}) }; early${x}(); var ${x} = 7`],
  (x) => ['constant', `var ${x} = 'on'`],
  (x) => ['constant', `show('early', ${x} ? 1 : 2); var ${x} = true`],
  (x) => ['constant', `let ${x} = false; ${x} = true`],
  (x, pick) => ['constant', `const ${x} = !${pick('constant')} || ${pick('constant')} === 'on'`],
]

const ACTIONS = [
  (x, pick) => `${pick('object', 'class')}.p = 1`,
  (x, pick) => `${pick('object', 'class')}.q = 1`,
  (x, pick) => `${pick('class')}.prototype.p = 1`,
  (x, pick) => `${pick('holder')}.inner.p = 1`,
  (x, pick) => `${pick('holder')}.inner = ${pick('object')}`,
  (x, pick) => `Object.assign(${pick('object', 'class')}, { p: 1 })`,
  (x, pick) =>
    `Object.defineProperty(${pick('object', 'class')}, 'p', { get: () => console.log('get ${x}'), set() { console.log('set ${x}') }, configurable: true })`,
  (x, pick) => `spy(${pick('object', 'class')}, '${x}')`,
  (x, pick) => `spy(${pick('class')}.prototype, '${x}')`,
  (x, pick) => `const ${x} = ${pick('object', 'class')}.p`,
  (x, pick) => `const { p: ${x} } = ${pick('object', 'class')}`,
  (x, pick) => `const ${x} = ${pick('constant', 'loud')} + 1`,
  (x, pick) => `${pick('function')}(${pick('object', 'constant', 'loud')})`,
  (x, pick) => `show('${x}', ${pick('function')}(1, ${pick('object', 'constant')}).q)`,
  (x, pick) => `show('${x}', ${pick('function')}(...[1, ${pick('object', 'constant')}]).q)`,
  (x, pick) => `show('${x}', ${pick('function')}.length)`,
  (x, pick) =>
    `if (${pick('constant')} && !${pick('constant')}) show('${x}', 1); else show('${x}', ${pick('object')})`,
  (x, pick) => `${pick('constant')} || show('${x}', ${pick('constant')})`,
  (x, pick) => `show('${x}', ${pick('object', 'class', 'constant')})`,
]

const FALLBACKS = {
  object: '({})',
  holder: '({ inner: {} })',
  class: '(class {})',
  function: 'Object',
  constant: '(0)',
  loud: 'loud',
}

const line = fc.record({
  isAction: fc.boolean(),
  form: fc.nat(),
  picks: fc.array(fc.nat(30), { minLength: 3, maxLength: 3 }),
  byNamespace: fc.nat(3).map((drawn) => drawn === 3),
})

export const effectsSketch = fc.array(fc.array(line, { maxLength: 14, size: 'max' }), {
  minLength: 1,
  maxLength: 4,
  size: 'max',
})

function writeModule(lines, index, things) {
  const imports = new Set([`import { loud, show, spy } from './tools.js'`])
  const code = lines.map(({ isAction, form, picks, byNamespace }, at) => {
    const name = `x${index}_${at}`
    const choices = [...picks]
    function pick(...kinds) {
      const drawn = choices.shift() ?? 0
      const kind = kinds[drawn % kinds.length]
      // The newest few, so that several lines meet in one thing.
      const thing = things
        .filter((each) => each.kind === kind)
        .slice(-3)
        .at(-1 - ((drawn >> 1) % 3))
      if (!thing) return FALLBACKS[kind]
      if (thing.module === index) return thing.name
      imports.add(
        `import ${byNamespace ? `* as m${thing.module}` : `{ ${thing.name} }`} from './m${thing.module}.js'`,
      )
      return byNamespace ? `m${thing.module}.${thing.name}` : thing.name
    }
    if (isAction) return `${ACTIONS[form % ACTIONS.length](name, pick)};`
    const [kind, declaration] = DECLARATIONS[form % DECLARATIONS.length](name, pick)
    things.push({ kind, name, module: index })
    return `${declaration}; export { ${name} };`
  })
  return [...imports, ...code].join('\n')
}

/** The files of one program, whose entry is `main.js`. */
export function effectSources(modules) {
  const things = []
  return {
    'tools.js': TOOLS,
    'main.js': modules.map((_, index) => `import './m${index}.js'`).join('\n'),
    ...Object.fromEntries(modules.map((lines, index) => [`m${index}.js`, writeModule(lines, index, things)])),
  }
}
