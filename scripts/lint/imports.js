/** The imports between the project's files, for the rules on layers and cycles. Paths are from the root, with `/`. */
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const NOT_SOURCE = /^(\..*|node_modules|dist|out)$/;

export function fromRoot(root, file) {
  return path.relative(root, file).replaceAll(path.sep, '/');
}

/** Null for a package. Scripts in JavaScript are named as if they were TypeScript too, since imports do not say. */
function resolve(from, specifier) {
  return specifier.startsWith('.') ? asSource(path.posix.join(path.posix.dirname(from), specifier)) : null;
}

export function asSource(file) {
  return file.replace(/\.js$/, '.ts');
}

/** A rule's listeners, which call `check(node, target)` for each import of one of our files, of types too. */
export function onImports(from, check) {
  const listener = ({ source }) => {
    const target = typeof source?.value === 'string' && resolve(from, source.value);
    if (target) check(source, target);
  };
  return {
    ImportDeclaration: listener,
    ImportExpression: listener,
    ExportAllDeclaration: listener,
    ExportNamedDeclaration: listener,
    TSImportType: listener,
  };
}

/** Every import below a folder, as `[from, to]`. */
export function* allImports(root, folder = '.') {
  for (const entry of readdirSync(path.join(root, folder), { withFileTypes: true })) {
    if (NOT_SOURCE.test(entry.name)) continue;
    const file = path.posix.join(folder, entry.name);
    if (entry.isDirectory()) yield* allImports(root, file);
    else if (/\.[jt]s$/.test(file)) {
      for (const { fileName } of ts.preProcessFile(readFileSync(path.join(root, file), 'utf8')).importedFiles) {
        const target = resolve(file, fileName);
        if (target) yield [asSource(file), target];
      }
    }
  }
}

/** The entries of the deepest common folder that hold each file: `a/b/c.ts` and `a/d.ts` give `a/b` and `a/d.ts`. */
export function siblingsOf(from, to) {
  const [fromSteps, toSteps] = [from.split('/'), to.split('/')];
  const depth = fromSteps.findIndex((step, index) => step !== toSteps[index]);
  return depth < 0 ? [from, to] : [fromSteps, toSteps].map((steps) => steps.slice(0, depth + 1).join('/'));
}
