/** The rule for repeating a measurement, which is that of the peers' timers, and the averages taken afterwards. */
const MOST_RUNS = 200;
const FEWEST_RUNS = 3;
const SLOW_MS = 6000;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Whether to go on after runs of these milliseconds. Zero seconds mean a single run. */
export function needsAnotherRun(times: readonly number[], seconds: number): boolean {
  if (times.length === 0) return true;
  if (seconds === 0 || times.length >= MOST_RUNS) return false;
  const spent = times.reduce((sum, time) => sum + time, 0);
  return spent < seconds * 1000 || (times.length < FEWEST_RUNS && spent < SLOW_MS);
}

/** The median of the later half. */
export function warmTime(times: readonly number[]): number {
  return median(times.slice(times.length >> 1));
}
