export const SEVERITIES = ['info', 'low', 'moderate', 'high', 'critical'] as const

export type Severity = (typeof SEVERITIES)[number]
