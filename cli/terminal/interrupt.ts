/** Ctrl-C and its kin. They abort the running work, so that it unwinds and cleans up like any other failure. */

const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
/** Work that has not unwound by then is cut off, which the store survives as it does any crash. */
const GRACE_MILLISECONDS = 2000;

let controller: AbortController | undefined;
let status: number | undefined;
let ignoresCtrlC = false;

export function interruptSignal(): AbortSignal {
  if (!controller) {
    controller = new AbortController();
    for (const [name, code] of Object.entries(STATUSES)) process.on(name, () => interrupt(code));
  }
  return controller.signal;
}

/** The exit status, if a signal has arrived. */
export function interruptedStatus(): number | undefined {
  return status;
}

/** For as long as a pager has the keyboard, Ctrl-C is meant for it. */
export async function ignoringCtrlC(work: () => Promise<void>): Promise<void> {
  ignoresCtrlC = true;
  await work().finally(() => (ignoresCtrlC = false));
}

function interrupt(code: number): void {
  if (ignoresCtrlC && code === STATUSES.SIGINT) return;
  if (status !== undefined) process.exit(status);
  process.exitCode = status = code;
  setTimeout(() => process.exit(code), GRACE_MILLISECONDS).unref();
  controller?.abort();
}
