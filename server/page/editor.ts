/** The query editor: CodeMirror, with the steps that exist in the store as completions. */
import {
  acceptCompletion,
  autocompletion,
  closeCompletion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { xQuery } from '@codemirror/legacy-modes/mode/xquery';
import { EditorView, keymap, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { withCommas } from '../../basics/counted.js';
import type { CompletionAnswer } from '../protocol.js';

export interface EditorEvents {
  run(): void;
  change(): void;
  complete(textBeforeCursor: string): Promise<CompletionAnswer>;
}

export interface Editor {
  text(): string;
  setText(text: string): void;
}

const colours = HighlightStyle.define([
  { tag: tags.keyword, class: 'syntax-keyword' },
  { tag: [tags.string, tags.atom, tags.number], class: 'syntax-string' },
  { tag: tags.tagName, class: 'syntax-name' },
  { tag: tags.attributeName, class: 'syntax-attribute' },
  { tag: tags.comment, class: 'syntax-comment' },
]);

export function createEditor(parent: HTMLElement, events: EditorEvents): Editor {
  async function steps(context: CompletionContext): Promise<CompletionResult | null> {
    if (!context.explicit && !context.matchBefore(/[/[@][\p{L}\p{N}_.:*-]*/u)) return null;
    const answer = await events.complete(context.state.sliceDoc(0, context.pos)).catch(() => null);
    if (!answer) return null;
    const options = answer.steps.map(({ step, count }) => ({ label: step, detail: withCommas(count) }));
    return { from: answer.from, options, filter: false };
  }
  const run = (editor: EditorView): boolean => {
    closeCompletion(editor);
    events.run();
    return true;
  };
  const view = new EditorView({
    parent,
    extensions: [
      keymap.of([{ key: 'Mod-Enter', run }, { key: 'Tab', run: acceptCompletion }, ...defaultKeymap, ...historyKeymap]),
      history(),
      bracketMatching(),
      autocompletion({ override: [steps], icons: false }),
      StreamLanguage.define(xQuery),
      syntaxHighlighting(colours),
      placeholder('XPath or XQuery'),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Query' }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) events.change();
      }),
    ],
  });
  return {
    text: () => view.state.doc.toString(),
    setText: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
  };
}
