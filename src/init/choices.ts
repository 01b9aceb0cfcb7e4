export const TEMPLATES = ['vanilla', 'vue', 'react', 'svelte'] as const
export const BACKENDS = ['phoenix', 'django', 'rails', 'laravel', 'go', 'none'] as const

export type Template = (typeof TEMPLATES)[number]
export type Backend = (typeof BACKENDS)[number]
