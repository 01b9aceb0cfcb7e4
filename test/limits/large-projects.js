// Projects far larger than real ones. Each takes a size, and its main.js prints that size.

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

const chain = (length, write) =>
  Object.fromEntries(times(length, (index) => [`link${index}.js`, write(`./link${index + 1}.js`, index)]))

export function importChain(length) {
  return {
    ...chain(length, (next) => `import { depth as below } from '${next}'\nexport const depth = below + 1`),
    [`link${length}.js`]: 'export const depth = 0',
    'main.js': `import { depth } from './link0.js'\nconsole.log(depth)`,
  }
}

/** Every second link passes the name on with a star. */
export function reexportChain(length) {
  return {
    ...chain(length, (next, index) => `export ${index % 2 ? '*' : '{ size }'} from '${next}'`),
    [`link${length}.js`]: `export const size = ${length}`,
    'main.js': `import { size } from './link0.js'\nconsole.log(size)`,
  }
}

/** Half of the re-exports are stars. Every name is imported, and the namespace is used as well. */
export function barrel(width) {
  const names = times(width, (index) => `part${index}`)
  return {
    ...Object.fromEntries(names.map((name) => [`${name}.js`, `export const ${name} = 1`])),
    'barrel.js': names
      .map((name, index) => `export ${index % 2 ? '*' : `{ ${name} }`} from './${name}.js'`)
      .join('\n'),
    'main.js': `import * as all from './barrel.js'
import { ${names} } from './barrel.js'
console.log(Math.min(Object.keys(all).length, [${names}].filter(Boolean).length))`,
  }
}

export function longExpression(terms) {
  return {
    'main.js': `const one = Math.sign(Date.now())\nconsole.log(${times(terms, () => 'one').join(' + ')})`,
  }
}

/** One line of about a megabyte for each unit of `size`. */
export function minifiedFile(size) {
  const helper = (index) =>
    `function g${index}(a,b){var c=a.length>${index}?"the first of part ${index}":b;return c+[a,b,"and the rest"].join("-")}`
  const body = `${times(10, helper).join('')}return[${times(10, (index) => `g${index}`)}]`
  const part = (index) => `function f${index}(){${body}}t.push(f${index});`
  return {
    'vendor.js': `var t=[];${times(size * 1000, part).join('')}export{t as parts}`,
    'main.js': `import { parts } from './vendor.js'\nconsole.log(parts.length / 1000)`,
  }
}
