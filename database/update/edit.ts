/** The top-level `edit`: an update of one XML file that is in no store. */
import { holdStreamErrors } from '../../store/load/inputs/hold-errors.js';
import { toTwigError } from '../failures.js';
import type { Source } from '../types/load.js';
import type { EditedDocument, EditOptions } from '../types/update.js';

/** Reads the source and runs the update. The source stays as it is, and the outcome has the changed document. */
export async function edit(source: Source, text: string, options: EditOptions = {}): Promise<EditedDocument> {
  holdStreamErrors(source);
  try {
    return await (await import('./edit-file.js')).editFile(source, text, options);
  } catch (error) {
    throw toTwigError(error);
  }
}
