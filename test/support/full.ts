/** `TWIGDB_FULL=1` selects the long version of every test that has one. */
export const FULL = process.env.TWIGDB_FULL === '1';
