// All that the user has entered. A link and a saved draft each hold one.

export const COMMANDS = ["prove", "simplify", "optimum"] as const;
export const NOTATIONS = ["standard", "letters", "alphabet", "regex"] as const;

export type Command = (typeof COMMANDS)[number];
export type Notation = (typeof NOTATIONS)[number];

export interface Problem {
  text: string;
  command: Command;
  /** What `simplify` and `optimum` work on. */
  expression: string;
  notation: Notation;
  /** The letters of the notation `alphabet`. */
  alphabet: string;
  /** The name and the text of each table file. */
  tables: [string, string][];
}

export const BLANK: Problem = {
  text: "",
  command: "prove",
  expression: "",
  notation: "standard",
  alphabet: "01",
  tables: [],
};

/** Reads a problem from JSON that came from outside, and throws if it is none. All but `text` may be left out. */
export function parseProblem(json: string): Problem {
  const { text, command, expression, notation, alphabet, tables } = { ...BLANK, text: null, ...JSON.parse(json) };
  const isText = (value: unknown): boolean => typeof value === "string";
  const isTable = (value: unknown): boolean => Array.isArray(value) && value.length === 2 && value.every(isText);
  const isProblem =
    [text, expression, alphabet].every(isText) &&
    COMMANDS.includes(command) &&
    NOTATIONS.includes(notation) &&
    Array.isArray(tables) &&
    tables.every(isTable);
  if (!isProblem) throw new Error("it holds no problem");
  return { text, command, expression, notation, alphabet, tables };
}
