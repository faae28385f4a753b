/** What a parser that does not validate keeps of a DTD. It survives a structured clone. */
import type { ArchiveParts } from '../archive-parts.js';
import type { IdAttribute } from '../report.js';

/** The real path of a folder, or the archive that holds the document. */
export type Root = string | ArchiveParts;

export function archiveAmong(roots: readonly Root[]): ArchiveParts | undefined {
  return roots.find((root) => typeof root !== 'string');
}

export interface ExternalId {
  readonly systemId: string;
  /** The folder that a relative `systemId` starts from, if there is one. */
  readonly base: string | undefined;
  /** A further folder that it may lie in. Only the DTD that the user gave, and its modules, have one. */
  readonly ownRoot?: string;
}

export interface Entity {
  /** The replacement text, or where to find it. */
  readonly source: string | ExternalId;
  readonly unparsed: boolean;
  /** Declared outside the internal subset proper, so a standalone document may not use it. */
  readonly declaredExternally: boolean;
}

export interface AttributeRules {
  /** Attributes of any type but CDATA, whose spaces are collapsed. */
  readonly tokenized: Set<string>;
  readonly defaults: Map<string, string>;
}

export interface Dtd {
  readonly entities: Map<string, Entity>;
  /** By element name. Only elements for which the DTD changes something are here. */
  readonly attributeRules: Map<string, AttributeRules>;
  readonly idAttributes: IdAttribute[];
  /** A sentence about the first part that could not be read. */
  unread?: string;
  /** The places in and below which external parts may be read. */
  readonly roots: readonly Root[];
  /** Characters in all its parts. They count as input when expansion is limited. */
  size: number;
  /** The document is XML 1.1, so references may stand for control characters. */
  readonly xml11: boolean;
  hasExternalParts: boolean;
  /** A parameter entity was referred to. */
  hasParameterReferences: boolean;
}

export function emptyDtd(roots: readonly Root[]): Dtd {
  return {
    entities: new Map(),
    attributeRules: new Map(),
    idAttributes: [],
    roots,
    size: 0,
    xml11: false,
    hasExternalParts: false,
    hasParameterReferences: false,
  };
}

/** The further normalisation of attributes that are not CDATA (section 3.3.3). */
export function collapseSpaces(value: string): string {
  return value.includes(' ') ? value.split(' ').filter(Boolean).join(' ') : value;
}
