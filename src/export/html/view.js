// Builds the justification of a line when it is opened, in any view of the document. tables.rs describes the tables.
(() => {
  "use strict";

  // A term shows this many symbols, and a button for each part that is left out.
  const TERM_BUDGET = 120;
  // A run of transitivity steps is shown as one chain, up to this many links.
  const CHAIN_LINKS = 40;
  const BINDING = { statement: 0, "+": 0, " ": 1, "@": 2, "*": 3, "!": 4, name: 5 };

  function element(tag, className, ...children) {
    const node = document.createElement(tag);
    if (className) node.className = className;
    node.append(...children);
    return node;
  }

  function foldable(summary, content) {
    const details = element("details", "", summary);
    details.addEventListener("toggle", () => details.append(element("div", "unfolded", ...content())), { once: true });
    return details;
  }

  // Gives the elements below a row, by its entry.
  function unfolder({ terms, steps, rules, entries, times }) {
    const isLeaf = ([operator]) => operator === "name" || operator === "statement";
    const signs = { "+": " + ", " ": times, "@": " ⊙ " };
    const sizes = [];
    for (const entry of terms) {
      sizes.push(isLeaf(entry) ? 1 : entry.slice(1).reduce((size, part) => size + sizes[part], 1));
    }

    function ellipsis(number, level) {
      const button = element("button", "", "…");
      button.title = "Show this part";
      button.addEventListener("click", (event) => {
        event.preventDefault();
        button.replaceWith(...term(number, level, TERM_BUDGET));
      });
      return button;
    }

    // The text and buttons of a term, in brackets if it binds more loosely than `level`.
    function term(number, level, budget) {
      if (budget < 3 && sizes[number] > 3) return [ellipsis(number, level)];
      const [operator, first, second] = terms[number];
      const binding = BINDING[operator];
      let parts;
      if (isLeaf(terms[number])) parts = terms[number].slice(1).map(([tag, text]) => element(tag, "", text));
      else if (operator === "!") parts = ["¬", ...term(first, binding, budget - 1)];
      else if (operator === "*") parts = [...term(first, BINDING.name, budget - 1), element("sup", "", "∗")];
      else {
        const share = Math.min(sizes[second], Math.max((budget - 1) / 2, budget - 1 - sizes[first]));
        const leftLevel = terms[first][0] === "statement" ? BINDING.name : binding;
        const right = term(second, operator === "@" ? BINDING.name : binding + 1, share);
        parts = [...term(first, leftLevel, budget - 1 - share), signs[operator], ...right];
      }
      return binding < level ? ["(", ...parts, ")"] : parts;
    }

    // The rules of equality see `x <= y` as the `x + y = y` that it abbreviates.
    function relation([left, sign, right], asEquation = false) {
      const middle = asEquation && sign === "≤" ? [" + ", ...term(right, 1, TERM_BUDGET), " = "] : [` ${sign} `];
      return element("span", "terms", ...term(left, 0, TERM_BUDGET), ...middle, ...term(right, 0, TERM_BUDGET));
    }

    // What a rule says. Below a lemma lies its proof, or its cases.
    function rule(number) {
      const [title, proof, ...relations] = rules[number];
      const joint = (position) => (position === 0 ? "" : position === relations.length - 1 ? " ⇒ " : ", ");
      const says = relations.flatMap((it, position) => [element("span", "terms", joint(position)), relation(it)]);
      if (proof === null) return element("p", "rule", element("b", "", `Axiom (${title}): `), ...says);
      const summary = element("summary", "rule", element("b", "", `Lemma (${title}): `), ...says);
      return foldable(summary, () => (Array.isArray(proof) ? proof.map(rule) : [step(proof)]));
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
      const cells = [relation(says, asEquation), element("span", "reason", title)];
      if (!isInstance && cited.length === 0) return element("div", "step", ...cells);
      const premises = () => (reason === "transitivity" ? links(number) : cited).map((it) => step(it, !isInstance));
      return foldable(element("summary", "step", ...cells), () => [...(isInstance ? [rule(reason)] : []), ...premises()]);
    }

    return (entry) => {
      const [whole, law] = entries[entry];
      return [...(law === null ? [] : [rule(law)]), step(whole)];
    };
  }

  const unfolders = new WeakMap();

  function unfold({ target }) {
    if (!target.matches(".wkat details[data-entry]") || target.children.length > 1) return;
    const view = target.closest(".wkat");
    if (!unfolders.has(view)) unfolders.set(view, unfolder(JSON.parse(view.querySelector("script").textContent)));
    target.append(element("div", "unfolded", ...unfolders.get(view)(target.dataset.entry)));
  }

  // The event does not bubble.
  document.addEventListener("toggle", unfold, { capture: true });
})();
