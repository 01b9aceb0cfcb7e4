// What OXC lowers for a target. It is asked with samples, so there is no table of browsers to keep up.
import { transformSync } from 'oxc-transform'

/** One of each thing in ES2016 to ES2022 that OXC lowers. Together they are one valid module. */
const SAMPLES = {
  exponents: 'a ** b',
  asyncFunctions: 'async function f() {}',
  asyncGenerators: 'async function* g() { for await (a of b); }',
  objectRest: 'let { a, ...b } = { ...c }',
  optionalChains: 'a?.b',
  classes: 'class A { a = 1; #b; static #c() {} static { #b in A } }',
  regExps: 'f(/a/s, /(?<n>a)(?<=a)/, /\\p{L}/u, /a/d)',
  others: 'try { a ??= a ?? b } catch {} export * as n from "n"',
}

export type Lowering = ReadonlySet<keyof typeof SAMPLES>

const known = new Map<string, Lowering>()

function findLowering(target: string[]): Lowering {
  if (target.length === 1 && /^es(?:next|202[2-9])$/.test(target[0])) return new Set()
  const isLowered = (code: string): boolean =>
    transformSync('sample.js', code, { target }).code !== transformSync('sample.js', code).code
  if (!isLowered(Object.values(SAMPLES).join(';\n'))) return new Set()
  return new Set((Object.keys(SAMPLES) as (keyof typeof SAMPLES)[]).filter((key) => isLowered(SAMPLES[key])))
}

/** Empty if plain JavaScript up to ES2022 runs on the target as it is. */
export function loweringOf(target: string[]): Lowering {
  const key = target.join()
  if (!known.has(key)) known.set(key, findLowering(target))
  return known.get(key)!
}
