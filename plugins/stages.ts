export type { Stages } from '../src/pipeline/stages.ts'
