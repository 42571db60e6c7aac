// A reader may forbid storage, and the page then only forgets.

export function recall(name: string): string | null {
  try {
    return localStorage.getItem(`gridlake-${name}`);
  } catch {
    return null;
  }
}

export function remember(name: string, value: string): void {
  try {
    localStorage.setItem(`gridlake-${name}`, value);
  } catch {
    // As above.
  }
}
