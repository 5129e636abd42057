/** A command waits for as long as Redis is away, so whatever must end on time stops waiting for it. */

/** Resolves to nothing if the promise takes longer. */
export async function within<T>(milliseconds: number, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), milliseconds)));
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

/** Resolves to nothing if the condition holds first. */
export async function unless<T>(condition: () => boolean, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const met = new Promise<undefined>((resolve) => (timer = setInterval(() => condition() && resolve(undefined), 20)));
  return Promise.race([promise, met]).finally(() => clearInterval(timer));
}

/** How long slices that were told to stop get to come back, where a call may take `timeout`. */
export const lastCall = (timeout: number): number => Math.min(timeout, 4000) + 1200;
