/** Counts the items of a result on their way to a sink. */
import type { MarkupSink, ResultSink } from './sink.js';
import { type Tally, addTally } from './tally.js';

export function countingSink(sink: ResultSink, tally: Tally): ResultSink {
  const add = (items: number): void => void (tally.items += items);
  return {
    append:
      sink.append &&
      ((printed) => {
        addTally(tally, printed);
        return sink.append!(printed);
      }),
    write(items) {
      add(items.length);
      return sink.write(items);
    },
    markup: sink.markup && countingMarkup(sink.markup, add),
  };
}

function countingMarkup(markup: MarkupSink, add: (items: number) => void): MarkupSink {
  let depth = 0;
  return {
    open(name, namespaces) {
      if (depth++ === 0) add(1);
      markup.open(name, namespaces);
    },
    attribute: (name, value) => markup.attribute(name, value),
    text: (value) => markup.text(value),
    content: (items, afterAtomic) => markup.content(items, afterAtomic),
    takeDue: () => markup.takeDue(),
    close() {
      depth--;
      markup.close();
    },
  };
}
