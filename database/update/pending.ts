/** Runs an updating query, and gives its edits. Nothing has changed yet. */
import { TwigError } from '../../errors.js';
import { editsByDocument, newNodesOf, type DocumentEdits } from '../../reconstruct/edits/stored-edits.js';
import type { ResultSink } from '../../reconstruct/sink.js';
import { itemAt } from '../../vectors/items.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import { describeCharacter, FORBIDDEN_CHARACTERS, isXml11Control, isXmlChar } from '../../xml/names.js';
import { COMMENT, ELEMENT, PROCESSING_INSTRUCTION } from '../../xml/node-kind.js';
import type { XNode } from '../../xquery/model/node.js';
import { lexicalQName } from '../../xquery/types/lexical.js';
import { PendingUpdates } from '../../xquery/update/pending-updates.js';
import { withoutNewElements } from '../../xquery/update/pieces.js';
import type { Reading } from '../reading/reading.js';
import type { QueryOptions } from '../types/query.js';

export async function evaluateUpdate(reading: Reading, text: string, options: QueryOptions): Promise<DocumentEdits[]> {
  if (options.limit !== undefined || options.withAncestors) {
    throw new TwigError(
      'INVALID_ARGUMENT',
      'An update has no result, so it takes no limit and no ancestors. Narrow its targets instead.',
    );
  }
  const query = reading.prepare(text);
  // Any other query runs too, for its errors. Its result is dropped.
  const { updating } = query.prepared.module;
  const { snapshot } = reading;
  const pending = new PendingUpdates();
  const sink: ResultSink = {
    *write(primitives: Vector): Task {
      for (let index = 0; updating && index < primitives.length; index++)
        pending.add(itemAt(snapshot, primitives, index));
      yield;
    },
  };
  await reading.runUpdate(query, sink);
  const changed = editsByDocument(snapshot, pending);
  for (const each of changed) {
    const xml11 = snapshot.mayNeedXml11(each.document.ordinal);
    forEachNewText([each], (text, isMarkup) => {
      if (text.isWellFormed() && text.search(FORBIDDEN_CHARACTERS) < 0) return;
      const isAllowed = (code: number): boolean => isXmlChar(code) || (xml11 && !isMarkup && isXml11Control(code));
      const code = Array.from(text, (character) => character.codePointAt(0)!).find((each) => !isAllowed(each));
      if (code === undefined) return;
      throw new TwigError(
        'FOCH0001',
        `The update would write ${describeCharacter(code)} into ${each.document.documentUri()}, where XML does not allow it.`,
      );
    });
  }
  return changed;
}

/** Visits each new name and value. `isMarkup` says that it cannot hold a character reference. */
export function forEachNewText(
  changed: readonly DocumentEdits[],
  visit: (text: string, isMarkup: boolean) => void,
): void {
  const visitNode = (node: XNode): void => {
    if (node.name()) visit(lexicalQName(node.name()!), true);
    if (node.kind !== ELEMENT) visit(node.stringValue(), node.kind === COMMENT || node.kind === PROCESSING_INSTRUCTION);
  };
  for (const { edits } of changed) {
    for (const edit of edits) {
      for (const piece of withoutNewElements(Array.from(newNodesOf(edit), (node) => ({ kind: 'new', node })))) {
        if (piece.kind === 'start') [piece.original, ...piece.attributes].forEach(visitNode);
        else if (piece.kind === 'new') visitNode(piece.node);
      }
    }
  }
}
