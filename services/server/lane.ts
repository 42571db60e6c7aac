interface Turn<T> {
  outcome: Promise<T>;
  askers: number;
  abandoned: AbortController;
}

/** Does one piece of work at a time, and none that nobody waits for any more. */
export class Lane<T> {
  private last: Promise<unknown> = Promise.resolve();
  private readonly queued = new Map<string, Turn<T>>();

  /** Fails as soon as `gone` fires. The work is told when all who asked for it have gone. */
  run(id: string, work: (abandoned: AbortSignal) => Promise<T>, gone?: AbortSignal): Promise<T> {
    gone?.throwIfAborted();
    // One that has not begun will see the newest version anyway, so commits cannot pile reads up.
    const turn = this.queued.get(id) ?? this.enqueue(id, work);
    turn.askers++;
    return new Promise((resolve, reject) => {
      turn.outcome.then(resolve, reject);
      gone?.addEventListener('abort', () => {
        reject(gone.reason as Error);
        if (--turn.askers > 0) return;
        if (this.queued.get(id) === turn) this.queued.delete(id);
        turn.abandoned.abort();
      });
    });
  }

  private enqueue(id: string, work: (abandoned: AbortSignal) => Promise<T>): Turn<T> {
    const abandoned = new AbortController();
    const outcome = this.last.then(() => {
      abandoned.signal.throwIfAborted();
      this.queued.delete(id);
      return work(abandoned.signal);
    });
    this.last = Promise.allSettled([outcome]).then(() => {});
    const turn = { outcome, askers: 0, abandoned };
    this.queued.set(id, turn);
    return turn;
  }
}
