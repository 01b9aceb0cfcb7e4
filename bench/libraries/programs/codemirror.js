// Shows: let answer
import { defaultKeymap } from '@codemirror/commands'
import { EditorView, keymap } from '@codemirror/view'

new EditorView({ doc: 'let answer', extensions: keymap.of(defaultKeymap), parent: document.body }).focus()
