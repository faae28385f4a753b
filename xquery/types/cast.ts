/** For planner/ alone, which still imports this module from its former place. */
export * from '../casting/cast.js';
