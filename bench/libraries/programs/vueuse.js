// Shows: 3 true
import { useCounter, useToggle } from '@vueuse/core'

const { count, inc } = useCounter(2)
const [isOn, toggle] = useToggle()
inc()
toggle()
document.body.append(`${count.value} ${isOn.value}`)
