/** The public API. Each export is a promise. */
export { checkXml } from './database/check-xml.js';
export { open } from './database/database.js';
export { query } from './database/question.js';
export { sql } from './database/tables/sql.js';
export { edit } from './database/update/edit.js';
export { startWorker } from './database/worker.js';
export { TwigError, type QueryErrorCode, type TwigErrorCode, type TwigErrorDetails } from './errors.js';
export type * from './database/types/database.js';
export type * from './database/types/load.js';
export type * from './database/types/query.js';
export type * from './database/types/structure.js';
export type * from './database/types/table.js';
export type * from './database/types/tables.js';
export type * from './database/types/update.js';
