/** The encoded markup of names, kept for as long as the summary that they come from. */
import type { Summary } from '../../summary/summary.js';
import { lexicalQName } from '../../xquery/types/lexical.js';
import { Literal } from '../bytes/literal.js';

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

const MOST_SHARED = 4096;
const shared = new Map<string, Tags>();

/** Shares tags between queries, so that a constructor's names are encoded once. */
export function tagsOf(prefix: string, local: string): Tags {
  const key = lexicalQName({ prefix, local });
  let tags = shared.get(key);
  if (tags === undefined) {
    if (shared.size === MOST_SHARED) shared.clear();
    shared.set(key, (tags = new Tags(prefix, local)));
  }
  return tags;
}

const bySummary = new WeakMap<Summary, SummaryTags>();

export class SummaryTags {
  readonly #summary: Summary;
  readonly #byName: (Tags | undefined)[];

  private constructor(summary: Summary) {
    this.#summary = summary;
    this.#byName = new Array<Tags | undefined>(summary.names.length);
  }

  static of(summary: Summary): SummaryTags {
    let tags = bySummary.get(summary);
    if (tags === undefined) bySummary.set(summary, (tags = new SummaryTags(summary)));
    return tags;
  }

  /** The tags of a path with the summary's sample prefix. */
  ofPath(path: number): Tags {
    const name = this.#summary.name[path];
    return (this.#byName[name] ??= new Tags(this.#summary.names[name].prefix, this.#summary.names[name].local));
  }
}
