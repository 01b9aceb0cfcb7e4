// Shows: 1,2
import { produce } from 'immer'

document.body.append(produce([1], (list) => void list.push(2)))
