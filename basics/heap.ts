/** What lasting objects may fill, in bytes. V8's limit includes the young generation, whose size it does not tell. */
export function heapLimit(): number {
  const limit = process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
  const young = (parseInt(process.versions.v8) >= 13 ? 192 : 48) * 2 ** 20;
  return Math.max(limit - young, limit / 4);
}
