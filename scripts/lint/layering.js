/**
 * A place imports only from its own row and the rows above it.
 *
 * Options: `layouts` has the rows of each folder that is layered, with `.` for the root. A place is a subfolder, or a
 * file without its extension. The last row of the root may use only the places in `publicApi`, and its own.
 */
import path from 'node:path';
import { fromRoot, onImports, siblingsOf } from './imports.js';

const placeOf = (entry) => path.posix.basename(entry, '.ts');

/** Why one of two siblings may not import the other, or null. */
function faultOf(importer, imported, { layouts, publicApi }) {
  const folder = path.posix.dirname(importer);
  const rows = layouts[folder];
  if (!rows || imported === 'package.json') return null;
  const rowOf = (entry) => rows.findIndex((row) => row.includes(placeOf(entry)));
  const [from, to] = [rowOf(importer), rowOf(imported)];
  if (folder === '.') {
    // Tests, scripts and the benchmark stand outside the layers.
    if (from < 0) return null;
    if (from === rows.length - 1 && to < from && !publicApi.includes(placeOf(imported))) {
      return `${importer} may use the public API (index.ts) only.`;
    }
  } else {
    // Files beside the subfolders have no row. Only the rule on cycles binds them.
    if (importer.endsWith('.ts') || imported.endsWith('.ts')) return null;
    if (from < 0) return `${importer} has no row in eslint.config.js.`;
  }
  return to < 0 || to > from ? `${importer} may not import from ${imported}, which is not above it.` : null;
}

export const layering = {
  meta: { schema: [{ type: 'object' }] },
  create(context) {
    const [options] = context.options;
    const from = fromRoot(options.root, context.filename);
    return onImports(from, (node, to) => {
      const [importer, imported] = siblingsOf(from, to);
      const message = faultOf(importer, imported, options);
      if (message) context.report({ node, message });
    });
  },
};
