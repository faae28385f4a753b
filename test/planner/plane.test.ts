/** A store of so many small paths that queries take IDs and text from the plane, at the normal thresholds. */
import { expect, test } from 'vitest';
import { snapshotOf } from '../memory-store.js';
import { expectTrueExplanation } from './explained.js';
import { Dice } from './random/dice.js';
import { describePlan, print } from './running.js';

const WORDS = ['oak', 'elm', ' ash  tree ', 'é😀', '1 &lt; 2', '7', ' '];

function phrase(dice: Dice, depth: number): string {
  const name = dice.pick(['a', 'b', 'c', 'd']);
  const attribute = dice.oneIn(5) ? ` k="${dice.pick(WORDS)}"` : '';
  const part = (): string => {
    if (dice.oneIn(30)) return dice.pick(['<!--note-->', '<?mark here?>', '<e/>']);
    return depth === 0 || dice.oneIn(4) ? dice.pick(WORDS) : phrase(dice, depth - 1);
  };
  return `<${name}${attribute}>${dice.several(1, 3, part).join('')}</${name}>`;
}

const dice = new Dice(1);
const xml = `<r>${dice.several(90, 90, () => `<s>${phrase(dice, 7)}</s>`).join('')}</r>`;
const wide = snapshotOf(xml);

test.for([
  ['PlaneValues', 'count(//*[. = "oak"]), count(//*[. != "oak"]), count(//text()[. < "f"])'],
  ['PlaneValues', '//a[contains(., "kel")]/name(..), count(//*[ends-with(., "😀")])'],
  ['PlaneValues', 'count(//*[normalize-space() = "ash tree"]), count(//*[not(normalize-space())])'],
  ['PlaneValues', '//b[* = "7"]'],
  ['PlaneWalk', 'for $s in //s return ($s//*[not(*)])[last()]'],
  ['PlaneWalk', '//*/count(ancestor::*), //a/count(ancestor::b[position() > 1])'],
  ['PlaneWalk', '//node()/count(preceding-sibling::a), //*/count(following-sibling::node())'],
  ['PlaneWalk', '//c[. = "elm"]/string(preceding::text()[normalize-space()][1])'],
  ['OncePerPath', 'count(//*[name() = name(..)]), count(//*[count(ancestor::a) = 2])'],
  ['StackTreeDesc', 'count(outermost(//a)), count(innermost(//a)), count(//*[not(.//b)])'],
  ['StackTreeDesc', '//*[comment() or processing-instruction() or @k][not(*/*)]'],
])('%s runs %s as the canonical plan does', ([operator, query]) => {
  const expected = print(wide, query, { optimize: false });
  expect(wide.plane).toBeNull();
  expect(print(wide, query)).toBe(expected);
  expect(wide.planeText).not.toBeNull();
  expect(JSON.stringify(describePlan(wide, query))).toContain(operator);
  expectTrueExplanation(wide, query, {});
});

test('a whole document is printed from the plane as it was loaded, also in tiny chunks', () => {
  for (const tiny of [false, true]) expect(print(wide, '(//*)[1]', { tiny })).toBe(xml);
});

test('text that is too long for the plane is scanned in its blocks, and explain says so', () => {
  const wordy = snapshotOf(xml.replace('<s>', `<s>${'x'.repeat(2_000_000)}`));
  const query = 'count(//*[. = "oak"])';
  expect(print(wordy, query)).toBe(print(wordy, query, { optimize: false }));
  expect(JSON.stringify(describePlan(wordy, query, { analyze: true }))).toContain('so ValueScan ran');
});
