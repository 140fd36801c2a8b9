// What the browser remembers between visits. It may refuse to, and the page then works without.

import { type Problem, parseProblem } from "./problem";

export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`wkat.${key}`);
  } catch {
    return null;
  }
}

/** Whether the value was stored. */
export function remember(key: string, value: string): boolean {
  try {
    localStorage.setItem(`wkat.${key}`, value);
    return true;
  } catch {
    return false;
  }
}

export function recallDraft(): Problem | null {
  try {
    return parseProblem(recall("draft") ?? "");
  } catch {
    return null;
  }
}

export function rememberDraft(draft: Problem): boolean {
  return remember("draft", JSON.stringify(draft));
}
