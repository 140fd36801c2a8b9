//! One run of the page: a problem that stays open while its goals are answered.

use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;
use wkat::{Finding, Limits, Prover};

use crate::answer::Answer;
use crate::reading::{Entry, Task};
use crate::stack::on_known_stack;

enum Search {
    Goals(Prover),
    Expression(Box<dyn Fn() -> Finding>),
}

#[wasm_bindgen]
pub struct Session {
    reading: String,
    /// None if the entry has an error.
    search: Option<Search>,
}

#[wasm_bindgen]
impl Session {
    /// The lemmas among the `failed` goals are not tried again.
    #[wasm_bindgen(constructor)]
    pub fn new(entry: &str, seconds: f64, mebibytes: usize, failed: &[usize]) -> Result<Session, String> {
        let timeout = Duration::try_from_secs_f64(seconds).map_err(|error| error.to_string())?;
        let (entry, limits) = (Entry::parse(entry)?, Limits::default().timeout(timeout).memory_mib(mebibytes));
        let search = |task| match task {
            Task::Prove(problem) => {
                let prover = problem.prover(limits);
                failed.iter().for_each(|&goal| prover.skip(goal));
                Search::Goals(prover)
            }
            Task::Simplify(expression) => Search::Expression(Box::new(move || expression.clone().simplify(limits))),
            Task::Optimum(expression) => Search::Expression(Box::new(move || expression.clone().optimum(limits))),
        };
        Ok(on_known_stack(|| {
            let task = entry.task();
            Session { reading: entry.reading(&task).to_string(), search: task.ok().map(search) }
        }))
    }

    pub fn reading(&self) -> String {
        self.reading.clone()
    }

    pub fn answer(&self, goal: usize) -> Result<Answer, String> {
        on_known_stack(|| match self.search.as_ref().ok_or("the problem has an error")? {
            Search::Goals(prover) => Answer::of_report(&prover.prove(goal)),
            Search::Expression(search) => Answer::of_finding(&search()),
        })
    }
}
