// `/@react-refresh`, for the preambles that backends' Vite helpers write into their pages.
// Components bring Fast Refresh with them, so there is nothing left for a preamble to do.

export function injectIntoGlobalHook(): void {}

export default { injectIntoGlobalHook }
