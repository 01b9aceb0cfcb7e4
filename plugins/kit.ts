// All that the plugins in this folder may use of Volt beside the public plugin API. The linter holds them to it.

// Ids, paths and files
export { isObject, isPlainData, parseJson } from '../src/base/files/json.ts'
export { memoryFile, memoryFilesUnder } from '../src/base/files/memory.ts'
export {
  absolutePath,
  extensionOf,
  isFileId,
  isInPackage,
  isInside,
  isRelative,
  portableId,
  queryOf,
  relativePath,
  toPosix,
  withoutQuery,
} from '../src/base/files/paths.ts'
export { readText } from '../src/base/files/text.ts'
export { hashOf } from '../src/base/hash.ts'
export { REACT_JSX_SOURCE } from '../src/base/known-packages.ts'
export { idMatcher, loadGlobSupport } from '../src/base/patterns.ts'
export { shippedFiles } from '../src/base/shipped.ts'
export { escapeRegExp } from '../src/base/wildcards.ts'
export { packageHolders } from '../src/resolve/manifests.ts'
export { findAlias } from '../src/resolve/aliases.ts'

// The cache, and threads
export { startWorker, workerCount, type WorkerThread } from '../src/base/worker-thread.ts'
export { cached } from '../src/pipeline/cached.ts'

// Messages
export { errorOf, fail, messageOf, VoltError, warningOf } from '../src/base/diagnostics/diagnostic.ts'
export { locateLine, locateOffset } from '../src/base/diagnostics/location.ts'
export { didYouMean } from '../src/base/diagnostics/suggestion.ts'

// Source maps
export { composeMaps, identityMap, joinMaps } from '../src/base/sourcemap/compose.ts'
export {
  addGap,
  addSegment,
  createMappingWriter,
  createReader,
  finishMappings,
  nextSegment,
} from '../src/base/sourcemap/mappings.ts'
export { originalPlace } from '../src/base/sourcemap/original-place.ts'

// Assets and their URLs
export { ASSET_EXTENSIONS, assetFile, linkExpression, linkText } from '../src/assets/asset-link.ts'
export { dataUrl, urlExpression } from '../src/assets/data-url.ts'
export {
  findPublicFile,
  folderOf,
  isExistingFile,
  isRemote,
  NEEDS_COMPILING,
  relativeSpecifier,
  resolveFileUrl,
  specifierFor,
  splitUrl,
} from '../src/assets/file-url.ts'
export { generatedModule, runtimeImport } from '../src/assets/page-runtime.ts'

// Scripts and styles
export { toJavaScript } from '../src/compile/transform/transpile.ts'
export { isStylesheet } from '../src/css/language.ts'
export { preprocessStyle } from '../src/css/preprocessors/preprocess.ts'
export { isModuleText } from '../src/syntax/module-text.ts'
export {
  constantText,
  findNodes,
  isIgnored,
  isImportMeta,
  isModuleUrl,
  lastNameOf,
  textParts,
  unwrap,
} from '../src/syntax/nodes.ts'
export { editScript, type ScriptEditor } from '../src/syntax/script-editor.ts'

// The project's own compilers and config files
export { importUserFile } from '../src/config/import-file.ts'
export { loadCompiler } from '../src/pipeline/project-compiler.ts'
export {
  createNodeResolver,
  importPackageFile,
  importProjectPackage,
  resolveForNode,
} from '../src/resolve/project-package.ts'
