// All repairs, by the step that they prepare for. In a list, a later edit of a node goes around an earlier one.
import { asyncConstructors, hiddenGlobals } from './built-ins.ts'
import { repeatedClasses } from './classes.ts'
import { constructorAssignments } from './constructors.ts'
import { legacyDecorators, standardDecorators } from './decorators.ts'
import { catchPatterns, checkingCalls, functionsRunAsText, redeclaredCatchParameters } from './minifier.ts'
import { inferredNames } from './names.ts'
import { ambientEnums, namespaceExports } from './namespaces.ts'
import { objectRest } from './object-rest.ts'
import { asyncLoopLabels, optionalTags } from './oddities.ts'
import { partedParameters } from './parameters.ts'
import type { Repair } from './repair.ts'
import { movedNewTarget, movedSuper } from './super.ts'

/** These see the source, with its types and JSX. */
export const BEFORE_STRIPPING: Repair[] = [
  standardDecorators,
  legacyDecorators,
  constructorAssignments,
  namespaceExports,
  ambientEnums,
]

/** These, and the next, see plain JavaScript. */
export const BEFORE_LOWERING: Repair[] = [
  hiddenGlobals,
  movedSuper,
  movedNewTarget,
  partedParameters,
  objectRest,
  asyncConstructors,
  inferredNames,
  repeatedClasses,
  optionalTags,
  asyncLoopLabels,
]

export const BEFORE_MINIFYING: Repair[] = [
  catchPatterns,
  checkingCalls,
  functionsRunAsText,
  redeclaredCatchParameters,
]
