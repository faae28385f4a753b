/** The words that cannot name a table or a column without quotes. */

const POSTGRESQL = `
  all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation column
  concurrently constraint create cross current_catalog current_date current_role current_schema current_time
  current_timestamp current_user default deferrable desc distinct do else end except false fetch for foreign freeze from
  full grant group having ilike in initially inner intersect into is isnull join lateral leading left like limit localtime
  localtimestamp natural not notnull null offset on only or order outer overlaps placing primary references returning
  right select session_user similar some symmetric system_user table tablesample then to trailing true union unique user
  using variadic verbose when where window with`;

/** Every table of PostgreSQL has these columns already. */
const SYSTEM_COLUMNS = 'cmax cmin ctid tableoid xmax xmin';

const DUCKDB = `
  anti asof at by columns describe generated glob lambda map pivot pivot_longer pivot_wider positional qualify semi show
  struct summarize try_cast tuple unpack unpivot`;

/** As files, these are devices on Windows. */
const DEVICES = 'aux con nul prn';

export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  [POSTGRESQL, SYSTEM_COLUMNS, DUCKDB, DEVICES].join(' ').trim().split(/\s+/),
);
