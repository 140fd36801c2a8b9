import mistakes from "../../certificates/mistakes.wkat";
import redundantLoad from "../../certificates/redundant_load.wkat";
import tour from "../../certificates/tour.wkat";
import clearance from "../examples/clearance.wkat";
import deadBranch from "../examples/dead_branch.wkat";
import loops from "../examples/loops.wkat";
import regex from "../examples/regex.wkat";
import route from "../examples/route.wkat";
import skiRental from "../examples/ski_rental.wkat";
import textbook from "../examples/textbook.wkat";
import { BLANK, type Problem } from "./problem";

export interface Example {
  /** Its name in a link. */
  id: string;
  title: string;
  problem: Problem;
}

function example(id: string, title: string, problem: Partial<Problem>): Example {
  return { id, title, problem: { ...BLANK, ...problem } };
}

/** What a first visit shows. */
export const TOUR = example("tour", "A tour", { text: tour });

export const EXAMPLES: Example[] = [
  TOUR,
  example("regex", "Regular expressions", {
    notation: "regex",
    text: regex,
  }),
  example("textbook", "Textbook regular expressions", {
    notation: "alphabet",
    text: textbook,
  }),
  example("loops", "While programs", { text: loops }),
  example("mistakes", "Plausible, but false", { text: mistakes }),
  example("compiler", "A compiler optimisation", { text: redundantLoad }),
  example("simplify", "Simplify a program", {
    command: "simplify",
    text: deadBranch,
    expression: "open; if ready then (1 + read read*) else retry",
  }),
  example("route", "The cheapest route", {
    command: "optimum",
    text: route,
    expression: "[at == home] road* [at == work]",
  }),
  example("clearance", "Weights from a table", { text: clearance }),
  example("ski-rental", "Ski rental", { text: skiRental }),
];
