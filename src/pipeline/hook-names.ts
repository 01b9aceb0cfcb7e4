/** The hooks that make modules, which is what a plugin's `cacheable` speaks of. */
export const MODULE_HOOKS = ['resolve', 'resolveId', 'load', 'transform']

/** Every hook that the pipeline runs. */
export const HOOK_NAMES = [
  ...MODULE_HOOKS,
  'buildStart',
  'buildEnd',
  'transformHtml',
  'renderStart',
  'banner',
  'intro',
  'outro',
  'footer',
  'renderChunk',
  'renderStyles',
  'generateBundle',
  'writeBundle',
  'closeBundle',
  'watchChange',
]
