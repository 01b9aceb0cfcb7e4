// Shows: {"3":["one","two"]}
import { cloneDeep, groupBy } from 'lodash-es'

document.body.append(JSON.stringify(cloneDeep(groupBy(['one', 'two'], 'length'))))
