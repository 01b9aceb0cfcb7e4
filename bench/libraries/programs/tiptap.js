// Shows: Hello
import { Editor } from '@tiptap/core'
import StarterKit from '@tiptap/starter-kit'

new Editor({ element: document.body, extensions: [StarterKit], content: '<p>Hello</p>' }).commands.focus()
