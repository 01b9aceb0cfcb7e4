// Shows: 5 ff6347
import { Color, Vector3 } from 'three'

document.body.append(`${new Vector3(3, 4, 0).length()} ${new Color('tomato').getHexString()}`)
