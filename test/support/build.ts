/** Runs before all tests: load workers and the command are JavaScript files in dist/. */
import { spawnSync } from 'node:child_process';

export function setup(): void {
  const { status } = spawnSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
  // The tests that need the broken part will fail, and the others still say something.
  if (status !== 0) console.error('The build failed, so dist/ is out of date.');
}
