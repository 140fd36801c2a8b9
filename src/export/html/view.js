"use strict";
// Builds the justification of a line when it is opened. tables.rs describes the tables.
{
function unfolder({ terms, steps, rules, entries }) {
// A term shows this many symbols, and a button for each part that is left out.
const TERM_BUDGET = 120;
// A run of transitivity steps is shown as one chain, up to this many links.
const CHAIN_LINKS = 40;
const BINDING = { "+": 0, " ": 1, "@": 2, "*": 3, "!": 4 };

const sizes = [];
for (const term of terms) {
  sizes.push(Array.isArray(term) ? term.slice(1).reduce((size, part) => size + sizes[part], 1) : 1);
}

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

// The text and buttons of a term, in brackets if it binds more loosely than `level`.
function term(number, level, budget) {
  const entry = terms[number];
  if (!Array.isArray(entry)) return [entry];
  if (budget < 3 && sizes[number] > 3) {
    const button = element("button", "", "…");
    button.title = "Show this part";
    button.onclick = (event) => {
      event.preventDefault();
      button.replaceWith(...term(number, level, TERM_BUDGET));
    };
    return [button];
  }
  const [operator, first, second] = entry;
  const binding = BINDING[operator];
  let parts;
  if (operator === "!") parts = ["!", ...term(first, binding, budget - 1)];
  else if (operator === "*") parts = [...term(first, binding + 2, budget - 1), "*"];
  else {
    const share = Math.min(sizes[second], Math.max((budget - 1) / 2, budget - 1 - sizes[first]));
    const sign = operator === "+" ? " + " : operator;
    const right = term(second, operator === "@" ? 5 : binding + 1, share);
    parts = [...term(first, binding, budget - 1 - share), sign, ...right];
  }
  return binding < level ? ["(", ...parts, ")"] : parts;
}

// The rules of equality see `x <= y` as the `x + y = y` that it abbreviates.
function relation([left, sign, right], asEquation = false) {
  const middle = asEquation && sign === "<=" ? [" + ", ...term(right, 1, TERM_BUDGET), " = "] : [` ${sign} `];
  return element("code", "", ...term(left, 0, TERM_BUDGET), ...middle, ...term(right, 0, TERM_BUDGET));
}

function foldable(summary, content) {
  const details = element("details", "", summary);
  details.addEventListener("toggle", () => details.append(element("div", "unfolded", ...content())), { once: true });
  return details;
}

// What a rule says; for a lemma, its proof lies below.
function rule(number) {
  const [title, proof, ...relations] = rules[number];
  const joint = (position) => (position === 0 ? "" : position === relations.length - 1 ? " => " : ", ");
  const says = relations.flatMap((it, position) => [element("code", "", joint(position)), relation(it)]);
  if (proof === null) return element("p", "rule", element("b", "", `Axiom (${title}): `), ...says);
  return foldable(element("summary", "rule", element("b", "", `Lemma (${title}): `), ...says), () => [step(proof)]);
}

function links(number) {
  const [found, pending] = [[], [number]];
  while (pending.length > 0) {
    const next = pending.pop();
    const [, reason, first, second] = steps[next];
    if (reason === "transitivity" && found.length + pending.length < CHAIN_LINKS) pending.push(second, first);
    else found.push(next);
  }
  return found;
}

function step(number, asEquation = false) {
  const [says, reason, ...cited] = steps[number];
  const isInstance = typeof reason === "number";
  const title = isInstance ? `${rules[reason][1] === null ? "axiom" : "lemma"}: ${rules[reason][0]}` : reason;
  const cells = [element("span", "", relation(says, asEquation)), element("span", "reason", title)];
  if (!isInstance && cited.length === 0) return element("div", "step", ...cells);
  const premises = () => (reason === "transitivity" ? links(number) : cited).map((it) => step(it, !isInstance));
  return foldable(element("summary", "step", ...cells), () => [...(isInstance ? [rule(reason)] : []), ...premises()]);
}

return (details) => {
  const [whole, core, law] = entries[details.dataset.entry];
  const applied = law === null ? [] : [rule(law)];
  if (core !== null) applied.push(element("p", "rule", "Here it gives ", relation(core)));
  details.append(element("div", "unfolded", ...applied, step(whole)));
};
}
const unfolders = new WeakMap();
document.addEventListener("toggle", ({ target }) => {
  if (!target.matches(".wkat details[data-entry]") || target.children.length > 1) return;
  const view = target.closest(".wkat");
  if (!unfolders.has(view)) unfolders.set(view, unfolder(JSON.parse(view.querySelector("script").textContent)));
  unfolders.get(view)(target);
}, true);
}
