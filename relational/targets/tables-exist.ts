import { TwigError } from '../../errors.js';

const NAMED = 5;

export function tablesExist(place: string, names: readonly string[]): TwigError {
  const more = names.length > NAMED ? ` and ${names.length - NAMED} more` : '';
  return new TwigError(
    'TABLE_EXISTS',
    `${place} already has ${names.slice(0, NAMED).join(', ')}${more}. Nothing was written. Replace them with --replace.`,
  );
}
