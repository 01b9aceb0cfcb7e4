// Shows: true false
import * as v from 'valibot'

const schema = v.object({ age: v.number() })
document.body.append(`${v.is(schema, { age: 1 })} ${v.is(schema, {})}`)
