/** Whole numbers as letters, Roman numerals and English words. Each is in lower case. */

export function alphabetic(value: number): string {
  let text = '';
  for (let rest = value; rest > 0; rest = Math.floor((rest - 1) / 26)) {
    text = String.fromCharCode(97 + ((rest - 1) % 26)) + text;
  }
  return text;
}

export const MAX_ROMAN = 3_999;

export function roman(value: number): string {
  const digits = ' a aa aaa ab b ba baa baaa ac'.split(' ');
  return [...String(value)].reduce((text, digit, i, all) => {
    const [one, five, ten] = 'ivxlcdm'.slice(2 * (all.length - 1 - i));
    return text + digits[Number(digit)].replace(/./g, (slot) => (slot === 'a' ? one : slot === 'b' ? five : ten));
  }, '');
}

const SMALL =
  'zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen';
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety';
const THOUSANDS = 'thousand million billion trillion quadrillion';

export function cardinalWords(value: number): string {
  if (value < 20) return SMALL.split(' ')[value];
  if (value < 100)
    return TENS.split(' ')[Math.floor(value / 10) - 2] + (value % 10 ? `-${cardinalWords(value % 10)}` : '');
  const power = Math.floor((String(value).length - 1) / 3);
  const [unit, name] = power === 0 ? [100, 'hundred'] : [1000 ** power, THOUSANDS.split(' ')[power - 1]];
  const rest = value % unit;
  const head = `${cardinalWords((value - rest) / unit)} ${name}`;
  return rest === 0 ? head : `${head} ${rest < 100 ? 'and ' : ''}${cardinalWords(rest)}`;
}

const IRREGULAR_ORDINALS: Readonly<Record<string, string | undefined>> = {
  one: 'first',
  two: 'second',
  three: 'third',
  five: 'fifth',
  eight: 'eighth',
  nine: 'ninth',
  twelve: 'twelfth',
};

export function ordinalWords(value: number): string {
  return cardinalWords(value).replace(/[a-z]+$/, (last) => IRREGULAR_ORDINALS[last] ?? `${last.replace(/y$/, 'ie')}th`);
}

export function ordinalSuffix(digits: string): string {
  return digits.at(-2) === '1' ? 'th' : (['th', 'st', 'nd', 'rd'][Number(digits.at(-1))] ?? 'th');
}

/** In the case that a token such as `w`, `W` or `Ww` shows. */
export function inCaseOf(token: string, text: string): string {
  if (token.length > 1) return text.replace(/\b(?!and\b)[a-z]/g, (initial) => initial.toUpperCase());
  return token === token.toUpperCase() ? text.toUpperCase() : text;
}
