/**
 * Maps with at most `limit` calls under way, keeping the order. After a failure it starts no more and waits
 * for those under way, so callers can clean up safely. The earliest item's error is the one thrown.
 */
export async function mapConcurrently<T, R>(
  items: readonly T[],
  limit: number,
  work: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results = new Array<R>(items.length);
  let next = 0;
  let failure: { index: number; error: unknown } | undefined;

  async function lane(): Promise<void> {
    while (next < items.length && !failure) {
      const index = next++;
      await work(items[index]!, index).then(
        (result) => (results[index] = result),
        (error: unknown) => {
          if (!failure || index < failure.index) failure = { index, error };
        },
      );
    }
  }

  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, lane));
  if (failure) throw failure.error;
  return results;
}
