/** The markup of a name, encoded once. */
import { lexicalQName } from '../../xquery/types/lexical.js';
import { Literal } from '../bytes/literal.js';
import { printThresholds } from '../thresholds.js';

export class Tags {
  readonly prefix: string;
  /** `<a>` */
  readonly start: Literal;
  /** `</a>` */
  readonly end: Literal;
  /** ` a="` */
  readonly attribute: Literal;
  /** `a="` */
  readonly loneAttribute: Literal;

  constructor(prefix: string, local: string) {
    const name = lexicalQName({ prefix, local });
    this.prefix = prefix;
    this.start = new Literal(`<${name}>`);
    this.end = new Literal(`</${name}>`);
    this.attribute = new Literal(` ${name}="`);
    this.loneAttribute = new Literal(`${name}="`);
  }
}

const shared = new Map<string, Tags>();

/** Shares tags between queries, so that a constructor's names are encoded once. */
export function tagsOf(prefix: string, local: string): Tags {
  const key = lexicalQName({ prefix, local });
  let tags = shared.get(key);
  if (tags === undefined) {
    if (shared.size >= printThresholds.sharedTags) shared.clear();
    shared.set(key, (tags = new Tags(prefix, local)));
  }
  return tags;
}
