// Shows: tabler-icon-home
import { IconHome } from '@tabler/icons-vue'

document.body.append(IconHome({}, { attrs: {}, slots: {} }).props.class)
