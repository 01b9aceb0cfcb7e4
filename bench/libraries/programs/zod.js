// Shows: true false
import { number, object } from 'zod'

const schema = object({ age: number() })
document.body.append(`${schema.safeParse({ age: 1 }).success} ${schema.safeParse({}).success}`)
