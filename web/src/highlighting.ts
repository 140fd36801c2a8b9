// Colours by the look of each token. What the text means is for the prover's parser to say.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Notation } from "./problem";

/** Each pattern with its tag. The first that matches decides. */
type Tokens = [RegExp, string | null][];

function words(list: string): RegExp {
  return new RegExp(`^(?:${list.replaceAll(" ", "|")})(?![\\p{L}\\p{N}_'])`, "iu");
}

const RELATION = /^(?:<=>|=>|<=|>=|[=≤≥⊆⊇⇒⇔≈≡])/;

const PROGRAMS: Tokens = [
  [/^#.*/, "comment"],
  [/^"(?:[^"\\]|\\.)*"?/, "string"],
  [words("semiring tests actions var let assume goal lemma"), "definitionKeyword"],
  [words("if then else fi while do od and or not any"), "controlKeyword"],
  [words("bool tropical arctic viterbi bottleneck lukasiewicz godel powerset product table weight"), "typeName"],
  [words("skip fail true false inf"), "number"],
  [/^\p{L}[\p{L}\p{M}\p{N}_']*/u, null],
  [/^(?:@\s*)?\d+(?:[./]\d+)?|^@/, "number"],
  [/^(?::=|==|!=)/, "operator"],
  [RELATION, "compareOperator"],
  [/^[-+*^!;|&?<>/%¬∪·]/, "operator"],
];

const REGULAR_EXPRESSIONS: Tokens = [
  [/^\\./, "typeName"],
  [/^\[(?:[^\]\\]|\\.)*\]/, "string"],
  [/^\{\d*,?\d*\}|^[ελΛ∅]/, "number"],
  [RELATION, "compareOperator"],
  [/^[+*|?∪]/, "operator"],
];

const STYLE = HighlightStyle.define([
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.string, class: "token-constant" },
  { tag: tags.number, class: "token-constant" },
  { tag: tags.typeName, class: "token-constant" },
  { tag: tags.definitionKeyword, class: "token-statement" },
  { tag: tags.controlKeyword, class: "token-operator" },
  { tag: tags.operator, class: "token-operator" },
  { tag: tags.compareOperator, class: "token-statement" },
]);

/** A text may name its notation, on a line of its own. */
const NOTATION_LINE = /^(?:regex|alphabet\s+\S+)\s*$/;
const LINE_STARTS: Tokens = [
  [/^\s*#.*/, "comment"],
  [/^\s*(?:goal|lemma|assume|let)(?=\s)/, "definitionKeyword"],
];

interface State {
  tokens: Tokens;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol() && stream.match(NOTATION_LINE)) {
    state.tokens = REGULAR_EXPRESSIONS;
    return "definitionKeyword";
  }
  const matches = ([pattern]: Tokens[number]): unknown => stream.match(pattern);
  // Inside a pattern, `#` and `goal` are letters.
  const found = (stream.sol() && LINE_STARTS.find(matches)) || state.tokens.find(matches);
  if (!found) stream.next();
  return found?.[1] ?? null;
}

function language(tokens: Tokens): Extension {
  const languageData = { commentTokens: { line: "#" } };
  return [
    StreamLanguage.define({ startState: (): State => ({ tokens }), token, languageData }),
    syntaxHighlighting(STYLE),
  ];
}

const [programs, regularExpressions] = [language(PROGRAMS), language(REGULAR_EXPRESSIONS)];

export function highlighting(notation: Notation): Extension {
  return notation === "regex" || notation === "alphabet" ? regularExpressions : programs;
}
