// A sketch is a random wish list for a project. Any sketch can be made valid, so any can be shrunk.
import fc from 'fast-check'

/** Few names make many clashes. Some look like what a bundler renames to, and some are globals. */
export const NAMES = ['a', 'b', 'c', 'a$1', 'a2', 'Object', 'Promise']

const index = fc.nat(11)
const name = fc.constantFrom(...NAMES)
const exportName = fc.constantFrom('a', 'b', 'c', 'default', 'x y')
const oneIn = (times) => fc.nat(times - 1).map((drawn) => drawn === times - 1)
const upTo = (maxLength, item) => fc.array(item, { maxLength })
const sometimes = (times, item) => fc.oneof({ arbitrary: fc.constant([]), weight: times - 1 }, upTo(2, item))

const declaration = fc.record({
  form: fc.oneof(
    fc.constantFrom('const', 'var', 'function', 'caller', 'reader', 'class', 'pattern', 'nested'),
    fc.constantFrom('counter', 'snapshot'),
  ),
  name,
  as: exportName,
})

const dependency = fc.record({
  form: fc.constantFrom('bare', 'named', 'named', 'member', 'namespace', 'reexport', 'star', 'space'),
  target: index,
  /** Most edges lead to a later module, or nearly every graph would be one cycle. */
  anywhere: oneIn(5),
  pick: index,
  name,
  as: exportName,
  bumps: oneIn(4).map((isRare) => !isRare),
})

const moduleSketch = fc.record({
  commonJs: oneIn(4),
  pure: oneIn(3),
  awaits: oneIn(4),
  declarations: upTo(4, declaration),
  dependencies: upTo(5, dependency),
  lazy: sometimes(2, fc.record({ target: index, timing: fc.constantFrom('later', 'awaited', 'racing') })),
  chunk: fc.constantFrom(undefined, undefined, 'one', 'two'),
})

export const sketch = fc.record({
  modules: fc.array(moduleSketch, { minLength: 1, maxLength: 12, size: 'max' }),
  otherEntries: upTo(2, index),
  usesAwait: oneIn(4),
  usesChunks: oneIn(4),
  usesSideEffects: oneIn(3),
})
