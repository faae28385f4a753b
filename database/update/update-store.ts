/** `db.update`. The query runs while the store is locked, so no other change comes between it and its commit. */
import { EditedEvents } from '../../reconstruct/edits/edited-events.js';
import { changedValues, newNodesOf, type DocumentEdits } from '../../reconstruct/edits/stored-edits.js';
import type { Editor } from '../../store/change/changes.js';
import type { Edit } from '../../xquery/update/edit.js';
import type { Connection } from '../connection.js';
import { readOptions } from '../options.js';
import type { Reading } from '../reading/reading.js';
import type { UpdateOptions, UpdateReport } from '../types/update.js';
import { evaluateUpdate } from './pending.js';

export async function updateStore(connection: Connection, text: string, given: UpdateOptions): Promise<UpdateReport> {
  // `chunkSize` is not part of the public API: tests use it to get many segments from little XML.
  const { signal, chunkSize } = readOptions('update()', given as UpdateOptions & { chunkSize?: number });
  let documents: string[] = [];
  const edit = (editor: Editor): Promise<boolean> =>
    connection.read('update()', given, async (reading, options) => {
      const changed = await evaluateUpdate(reading, text, options);
      documents = changed.map(({ document }) => document.documentUri()!);
      if (changed.length > 0) await applyEdits(reading, editor, changed, chunkSize);
      return changed.length > 0;
    });
  await connection.use((store) => store.update(edit, { signal }));
  return { documents };
}

async function applyEdits(
  reading: Reading,
  editor: Editor,
  changed: readonly DocumentEdits[],
  chunkSize?: number,
): Promise<void> {
  const { snapshot } = reading;
  const values = changedValues(changed);
  if (values) return editor.changeValues(values, () => reading.pause());

  const editsAt = new Map(changed.map(({ document, edits }) => [document.order, edits]));
  const gainOf = (edits: readonly Edit[]): number =>
    edits.reduce((sum, edit) => [...newNodesOf(edit)].reduce((nodes, { extent }) => nodes + extent, sum), 0);
  const events = new EditedEvents(snapshot);
  const ordinalAt = (pre: number): number => snapshot.cursor(0).seek(pre);
  await editor.restructure({
    changed: new Map([...editsAt].map(([pre, edits]) => [pre, gainOf(edits)])),
    declared: (pre) => ({
      idAttributes: snapshot.idAttributes(ordinalAt(pre)),
      xml11: snapshot.mayNeedXml11(ordinalAt(pre)),
    }),
    write: (pre, out) => events.write(snapshot.node(0, ordinalAt(pre)), editsAt.get(pre) ?? [], out),
    pause: () => reading.pause(),
    chunkSize,
  });
}
