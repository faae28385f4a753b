/** The picture strings of `format-date` and its kin (Functions and Operators 3.1, section 9.8.4). */
import { TwigError } from '../../../errors.js';
import { quoted } from '../../types/lexical.js';

/** What stands in square brackets, as in `[MNn,*-3]`. */
export interface Marker {
  readonly component: string;
  /** The first presentation modifier, or the component's default. */
  readonly token: string;
  /** The second presentation modifier: `o` for ordinals, `t` for "Z" as the timezone UTC. */
  readonly variant: string;
  readonly hasWidth: boolean;
  readonly minimum: number;
  readonly maximum: number;
}

const MAX_WIDTH = 1_000;

const DEFAULT_TOKENS: Readonly<Record<string, string | undefined>> = {
  F: 'n',
  P: 'n',
  C: 'n',
  E: 'n',
  m: '01',
  s: '01',
  Z: '01:01',
  z: '01:01',
};

export function badPicture(part: string): never {
  throw new TwigError(
    'FOFD1340',
    `${quoted(part)} is not valid in a picture. An example is "[D1o] [MNn] [Y], [H01]:[m]".`,
  );
}

/** Literal text and markers. */
export function parseDatePicture(picture: string): (string | Marker)[] {
  return (picture.match(/\[\[|\]\]|\[[^\]]*\]|[^[\]]+|./g) ?? []).map((part) => {
    if (part === '[[' || part === ']]') return part[0];
    if (part === '[' || part === ']') badPicture(part);
    return part[0] === '[' ? parseMarker(part) : part;
  });
}

function parseMarker(text: string): Marker {
  const body = text.slice(1, -1).replace(/[ \t\n\r]/g, '');
  const comma = body.includes(',') ? body.lastIndexOf(',') : body.length;
  const [, component, token, variant] =
    /^([YMDdFWwHhPmsfZzCE])(?:(.+?)([atco])?)?$/u.exec(body.slice(0, comma)) ?? badPicture(text);
  const [width, min = '*', max = '*'] = /^(?:,(\*|\d+)(?:-(\*|\d+))?)?$/.exec(body.slice(comma)) ?? badPicture(text);
  const minimum = min === '*' ? 1 : Number(min);
  const maximum = max === '*' ? Infinity : Number(max);
  if (minimum < 1 || minimum > MAX_WIDTH || maximum < minimum) badPicture(text);
  return {
    component,
    token: token ?? DEFAULT_TOKENS[component] ?? '1',
    variant: variant ?? '',
    hasWidth: width !== '',
    minimum,
    maximum,
  };
}
