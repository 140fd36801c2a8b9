//! `wkat prove` and `wkat decide`: every goal of every file, on as many threads as there are jobs.
//!
//! The threads take tasks in input order, and a file is read when its turn comes. Each turns its answer into text and
//! lets go of it, and a report is printed once all before it have been. So the output is the same for any number of
//! jobs, and memory follows that number and not the number of goals.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::arguments::Goals;
use super::folder::Folder;
use super::report::{GoalTask, Printout, Reporter, Wanted};
use super::{CommandResult, ExitStatus};
use crate::api::{Error, Input, Verdict, suggest};
use crate::cli::console::Console;
use crate::cli::input::shown;

/// More threads than this only cost memory.
const MAX_JOBS: usize = 256;

pub fn run(console: &Console, arguments: &Goals, mode: Wanted, out: Option<&Path>) -> CommandResult {
    if arguments.inline.is_some() && arguments.files.len() > 1 {
        return Err("-e is read with the declarations of one file, and several are given".into());
    }
    let files = match &arguments.files[..] {
        [] => vec![None],
        files => files.iter().map(PathBuf::as_path).map(Some).collect(),
    };
    let mut plan = Plan { arguments, folder: out.map(Folder::create).transpose()?, names: Vec::new() };
    let mut tasks = files.iter().zip(1..).flat_map(|(&file, count)| plan.tasks(file, count == files.len())).peekable();

    let reporter = Reporter::new(mode, arguments.json);
    let queue = Mutex::new(Queue {
        console,
        json: arguments.json,
        waiting: BTreeMap::new(),
        printed: 0,
        counts: BTreeMap::new(),
        goals: 0,
        status: ExitStatus::Success,
    });
    let is_single = matches!(tasks.peek(), None | Some(Ok(GoalTask { is_last: true, .. })));
    let work = |(position, task): (usize, Result<GoalTask, Error>)| {
        let printout = task.map_or_else(Printout::bad_input, |task| {
            console.doing(|| format!("goal {}: {}", position + 1, task.name));
            reporter.answer(task)
        });
        queue.lock().unwrap_or_else(PoisonError::into_inner).add(position, printout);
    };
    match if is_single { None } else { thread_pool(arguments.jobs) } {
        Some(pool) => pool.install(|| tasks.enumerate().par_bridge().for_each(work)),
        None => tasks.enumerate().for_each(work),
    }

    let status = queue.into_inner().unwrap_or_else(PoisonError::into_inner).finish();
    plan.check_names()?;
    Ok(status)
}

/// There is none for one job, or if the system refuses the threads.
fn thread_pool(jobs: Option<NonZeroUsize>) -> Option<rayon::ThreadPool> {
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok()).filter(|jobs| jobs.get() > 1)?;
    rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(MAX_JOBS)).stack_size(8 << 20).build().ok()
}

/// Turns files into tasks.
struct Plan<'a> {
    arguments: &'a Goals,
    folder: Option<Folder>,
    /// The goals that `--goal` could have named.
    names: Vec<String>,
}

impl<'a> Plan<'a> {
    fn tasks(&mut self, file: Option<&'a Path>, is_last_file: bool) -> Vec<Result<GoalTask<'a>, Error>> {
        let arguments = self.arguments;
        let read = |input: Input| arguments.inline.as_deref().map_or_else(|| input.problem(), |goal| input.goal(goal));
        let problem = match arguments.declarations.input(file).and_then(read) {
            Ok(problem) => problem,
            Err(error) => return vec![Err(error)],
        };
        let (prover, mut tasks) = (Arc::new(problem.prover(arguments.budget.limits())), Vec::new());
        for (index, name) in problem.goals().map(str::to_owned).enumerate() {
            // Also for a goal that is passed over, so that --goal does not change where a certificate goes.
            let destination = self.folder.as_mut().map(|folder| folder.reserve(file, &name));
            if !arguments.names.is_empty() {
                self.names.push(name.clone());
            }
            if arguments.names.is_empty() || arguments.names.contains(&name) {
                let (prover, opens_file) = (prover.clone(), tasks.is_empty() && arguments.files.len() > 1);
                tasks.push(GoalTask { file, name, prover, index, destination, opens_file, is_last: false });
            }
        }
        if let Some(task) = tasks.last_mut() {
            task.is_last = is_last_file;
        }
        tasks.into_iter().map(Ok).collect()
    }

    /// If no file could be read, that has been said and is the cause.
    fn check_names(&self) -> Result<(), String> {
        let missing = self.arguments.names.iter().find(|name| !self.names.is_empty() && !self.names.contains(name));
        let Some(missing) = missing else { return Ok(()) };
        let hint = suggest(missing, self.names.iter().map(String::as_str)).map(|it| format!("; did you mean `{it}`?"));
        Err(format!("--goal: there is no goal named `{}`{}", shown(missing.as_ref()), hint.unwrap_or_default()))
    }
}

fn status(verdict: Verdict) -> ExitStatus {
    match verdict {
        Verdict::Proved | Verdict::Valid => ExitStatus::Success,
        Verdict::Refuted => ExitStatus::Negative,
        Verdict::Unknown => ExitStatus::Unknown,
    }
}

/// Prints answers in the order of their positions.
struct Queue<'a> {
    console: &'a Console,
    json: bool,
    waiting: BTreeMap<usize, Printout>,
    printed: usize,
    counts: BTreeMap<Verdict, usize>,
    goals: usize,
    status: ExitStatus,
}

impl Queue<'_> {
    fn add(&mut self, position: usize, printout: Printout) {
        self.waiting.insert(position, printout);
        while let Some(Printout { text, verdict, error }) = self.waiting.remove(&self.printed) {
            self.printed += 1;
            if let Some(verdict) = verdict {
                let gap = if self.json || self.goals == 0 { "" } else { "\n" };
                self.console.print(&format!("{gap}{text}"));
                *self.counts.entry(verdict).or_default() += 1;
                self.goals += 1;
                self.status = self.status.max(status(verdict));
            }
            if let Some(error) = error {
                self.status = self.console.error(error);
            }
        }
    }

    fn finish(self) -> ExitStatus {
        if !self.json && self.goals > 1 {
            let counts =
                Vec::from_iter(self.counts.iter().map(|(verdict, count)| format!("{count} {}", verdict.as_str())));
            self.console.print(&format!("\n{} goals: {}\n", self.goals, counts.join(", ")));
        }
        self.status
    }
}
