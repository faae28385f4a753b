/**
 * Runs the examples of a page, in order, in a folder that has the samples and the installed package.
 *
 * In a `console` block, a line after `$ ` is a command, and the lines below it are its output. There `…` stands for
 * any text. A page's `js` blocks are one program, whose output is in comments that begin with `// →`.
 */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { COMMAND, ROOT, testFolder } from '../support/command.js';

export interface Example {
  readonly command: string;
  readonly output: string;
}

function blocks(page: string, language: string): string[] {
  return [...page.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms'))].map((match) => match[1]);
}

export function shellExamples(page: string): Example[] {
  return blocks(page, 'console').flatMap((block) =>
    // A command ends at the first line end that is neither inside quotes nor escaped.
    block
      .split(/^\$ /m)
      .slice(1)
      .map((entry) => {
        const [, command, output] = /^((?:'[^']*'|"[^"]*"|\\.|[^\n])*)\n(.*)$/s.exec(entry)!;
        return { command, output };
      }),
  );
}

export function program(page: string): Example {
  const source = blocks(page, 'js').join('\n');
  return { command: source, output: [...source.matchAll(/\/\/ → (.*\n)/g)].map((match) => match[1]).join('') };
}

export function exampleFolder(): string {
  const folder = testFolder();
  cpSync(path.join(ROOT, 'data'), path.join(folder, 'data'), { recursive: true });
  mkdirSync(path.join(folder, 'node_modules'));
  symlinkSync(ROOT, path.join(folder, 'node_modules/twigdb'));
  return folder;
}

export function runShell(folder: string, command: string): { status: number | null; output: string } {
  const prelude = 'twigdb() { "$NODE" "$COMMAND" "$@"; }; npx() { "$@"; }; exec 2>&1';
  const env = { ...process.env, NODE: process.execPath, COMMAND };
  const { status, stdout } = spawnSync('bash', ['-c', `${prelude}\n${command}`], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  return { status, output: stdout };
}

export function runProgram(folder: string, source: string): string {
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', source], {
    cwd: folder,
    encoding: 'utf8',
  });
  return stdout + stderr;
}

/** Without what differs from run to run: times, and the sizes of files. */
export function steady(output: string): string {
  return output
    .replace(/[\d.]+ (ms|s|B|kB|MB)\b/g, '#')
    .replace(/[ \r]+$/gm, '')
    .trimEnd();
}

export function outputPattern(expected: string): RegExp {
  const escaped = steady(expected).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('…', '[^]*?')}$`);
}
