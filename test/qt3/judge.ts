/** Decides whether an outcome meets a case's assertion. An expected error must come with a listed code. */
import { TwigError, type Item, type Result } from '../../index.js';
import { contentOf, type Located } from './catalog.js';
import type { Setting } from './environment.js';
import { attribute, canonical, children, parseMarkup } from './markup.js';

interface Success {
  readonly items: Item[];
  /** To run again, for its printed form. */
  readonly result: Result;
}
export type Outcome = Success | { readonly error: unknown };

export async function meets(outcome: Outcome, assertion: Located, setting: Setting): Promise<boolean> {
  const { element, folder } = assertion;
  if (['any-of', 'all-of', 'not'].includes(element.local)) {
    const verdicts = [];
    for (const inner of children(element)) verdicts.push(await meets(outcome, { element: inner, folder }, setting));
    if (element.local === 'not') return 'items' in outcome && !verdicts[0];
    return element.local === 'any-of' ? verdicts.includes(true) : !verdicts.includes(false);
  }
  if ('items' in outcome) return itemsMeet(outcome, assertion, setting).catch(() => false);
  const code = attribute(element, 'code')?.replace(/^Q\{.*\}/, '');
  return outcome.error instanceof TwigError && (code === '*' || code === outcome.error.code.replace(/^.*[:}]/, ''));
}

async function itemsMeet({ items, result }: Success, assertion: Located, { db, options }: Setting): Promise<boolean> {
  const { element } = assertion;
  const expected = contentOf(assertion);
  // Assertions are written in XPath, where an ampersand is itself.
  const expression = expected.replaceAll('&', '&amp;');
  const isOnly = (found: Item[], value: string) =>
    found.length === 1 && found[0].type === 'xs:boolean' && found[0].toString() === value;
  const holds = async (query: string, variables = {}) => {
    const bound = { ...options.variables, ...variables, result: items };
    return isOnly(await db.query(query, { ...options, variables: bound }).items(), 'true');
  };
  // A query that declares no output is printed in twigdb's own format, so the W3C's defaults come from `fn:serialize`.
  const serialized = async () =>
    ((await result.serialization())
      ? result
      : db.query('serialize($result)', { document: null, variables: { result: items } })
    ).text();

  switch (element.local) {
    case 'assert-true':
      return isOnly(items, 'true');
    case 'assert-false':
      return isOnly(items, 'false');
    case 'assert-empty':
      return items.length === 0;
    case 'assert-count':
      return items.length === Number(expected);
    case 'assert':
      return holds(`boolean((${expression}))`);
    case 'assert-type':
      return holds(`$result instance of ${expected}`);
    case 'assert-eq':
      return items.length === 1 && holds(`deep-equal(data($result), (${expression})) or $result = (${expression})`);
    case 'assert-deep-eq':
      return holds(`deep-equal($result, (${expression}))`);
    case 'assert-permutation':
      return holds(`let $all := (${expression}) return count($all) eq count($result) and
        (every $x in $all satisfies count($all[deep-equal(., $x)]) eq count($result[deep-equal(., $x)]))`);
    case 'assert-string-value': {
      const tidy = attribute(element, 'normalize-space') === 'true' ? normalizeSpace : String;
      return tidy(items.join(' ')) === tidy(expected);
    }
    case 'assert-xml': {
      const ignorePrefixes = attribute(element, 'ignore-prefixes') === 'true';
      // A file's final line break lies outside its markup.
      const markup = attribute(element, 'file') ? expected.replace(/>\s+$/, '>') : expected;
      return (
        canonical(parseMarkup(serialize(items)), ignorePrefixes) === canonical(parseMarkup(markup), ignorePrefixes)
      );
    }
    case 'serialization-matches': {
      const variables = { text: await serialized(), pattern: expected, flags: attribute(element, 'flags') ?? '' };
      return holds('matches($text, $pattern, $flags)', variables);
    }
    case 'assert-serialization-error':
      return serialized().then(
        () => false,
        (error) => error instanceof TwigError && error.code === attribute(element, 'code'),
      );
    default:
      return false;
  }
}

function normalizeSpace(text: string): string {
  return text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
}

/** As the W3C serialises a sequence: a space between atomic values, and nothing between nodes. */
function serialize(items: readonly Item[]): string {
  const isAtomic = (item?: Item) => item?.type.startsWith('xs:');
  const escape = (text: string) => text.replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  return items
    .map((item, i) => (isAtomic(item) ? (isAtomic(items[i - 1]) ? ' ' : '') + escape(item.toString()) : item.toXml()))
    .join('');
}

/** A map has no printed form if it holds a function, or two keys that look alike. */
function describeItem(item: Item): string {
  try {
    return `${item.type} ${item.toXml()}`;
  } catch (error) {
    if (error instanceof TwigError && /^(SENR0001|SERE0022)$/.test(error.code)) return `${item.type} ${error.code}`;
    throw error;
  }
}

/** Equal for equal outcomes. */
export function describeOutcome(outcome: Outcome): string {
  if ('items' in outcome) return outcome.items.map(describeItem).join(', ') || '()';
  const { error } = outcome;
  return error instanceof TwigError ? `${error.code}: ${error.message}` : `crash: ${(error as Error).stack}`;
}
