function words(text: string): ReadonlySet<string> {
  return new Set(text.split(/\s+/))
}

export const TYPED_ARRAYS =
  words(`ArrayBuffer Float32Array Float64Array Int8Array Int16Array Int32Array Uint8Array
  Uint8ClampedArray Uint16Array Uint32Array`)

export const ERRORS = words('Error EvalError RangeError ReferenceError SyntaxError TypeError URIError')

export const COLLECTIONS = words('Map Set WeakMap WeakSet')

/** The language's own objects. Reading one of their properties has no effect. */
export const STANDARD_OBJECTS: ReadonlySet<string> = new Set([
  ...words(
    'Array BigInt Boolean DataView Date Function Intl JSON Math Number Object Promise Proxy Reflect RegExp String Symbol',
  ),
  ...TYPED_ARRAYS,
  ...ERRORS,
  ...COLLECTIONS,
])

export const PRIMITIVE_GLOBALS = words('undefined NaN Infinity')

/** Other names that exist wherever a bundle runs. */
export const STANDARD_VALUES =
  words(`globalThis console isFinite isNaN parseFloat parseInt decodeURI decodeURIComponent
  encodeURI encodeURIComponent setTimeout clearTimeout setInterval clearInterval queueMicrotask URL URLSearchParams
  TextDecoder TextEncoder Event EventTarget AbortController`)

/** Properties of standard prototypes that are getters, and throw on the prototype itself. */
export const PROTOTYPE_GETTERS = words(
  'size buffer byteLength byteOffset length description arguments caller __proto__',
)

/** Assigning to these throws. */
export const READ_ONLY_ON_FUNCTIONS = words('name length arguments caller')

/** Functions that give a primitive and run no other code: whatever they are given, and if that is primitives. */
export const OF_ANY_VALUE = words(
  'Array.isArray Boolean Number.isFinite Number.isInteger Number.isNaN Number.isSafeInteger Object.is',
)
export const OF_PRIMITIVES = words(
  'Date.now Number String String.fromCharCode isFinite isNaN parseFloat parseInt',
)

/** Methods of a string that cannot throw when they are given primitives. */
export const STRING_METHODS = words(
  'charAt charCodeAt concat slice split substring toLowerCase toUpperCase trim',
)
