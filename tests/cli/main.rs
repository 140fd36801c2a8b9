//! The two programs, run as a user runs them. It is one test binary, which saves linking several.

mod bad_input;
mod checking;
mod commands;
mod coq;
#[cfg(unix)]
mod documentation;
mod exports;
mod fields;
mod frozen;
mod library;
mod limits;
mod notations;
mod nothing_lost;
mod problems;
mod proving;
mod regex;
mod worked;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

const WKAT: &str = env!("CARGO_BIN_EXE_wkat");
const WKAT_CHECK: &str = env!("CARGO_BIN_EXE_wkat-check");

/// A path in the repository.
fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in `folder` with this extension, in order.
fn files_in(folder: &Path, extension: &str) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == extension));
    let mut paths: Vec<String> = paths.map(|path| path.to_str().unwrap().to_owned()).collect();
    paths.sort();
    paths
}

/// An empty folder in which the programs run, removed when the test ends.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of everything in a folder, in order.
    fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn wkat(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(WKAT, arguments), "")
    }

    fn check(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(WKAT_CHECK, arguments), "")
    }

    /// Runs a script with both programs on its path.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Run {
        let path = format!("{}:{}", Path::new(WKAT).parent().unwrap().display(), std::env::var("PATH").unwrap());
        Run::of(self.command("sh", &["-c", script]).env("PATH", path), "")
    }

    /// Answers the one goal of `problem`, and gives the path of its certificate.
    fn certify(&self, name: &str, problem: &str) -> String {
        let file = format!("{name}.wkat");
        let answer = self.write(&file, problem).wkat(&["prove", &file, "--out", "out", "--json"]).object();
        answer["certificate"].as_str().unwrap_or_else(|| panic!("{answer}")).to_owned()
    }
}

/// Runs `wkat` where it needs no files.
fn wkat(arguments: &[&str]) -> Run {
    Scratch::new().wkat(arguments)
}

#[derive(Debug)]
struct Run {
    /// There is none if a signal ended the program.
    status: Option<i32>,
    out: String,
    err: String,
}

impl Run {
    /// No run may panic, whatever else it does.
    fn of(command: &mut Command, input: &str) -> Self {
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked") && !err.contains("internal error"), "{err}");
        assert!(!out.contains("internal error"), "{out:.2000}");
        Self { status: output.status.code(), out, err }
    }

    #[track_caller]
    fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{:.2000}\n{:.2000}", self.out, self.err);
        self
    }

    #[track_caller]
    fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "`{text}` is not in the output:\n{:.4000}\n{:.2000}", self.out, self.err);
        self
    }

    #[track_caller]
    fn complains(self, text: &str) -> Self {
        assert!(self.err.contains(text), "`{text}` is not among the errors:\n{:.2000}", self.err);
        self
    }

    /// Each line of the output, which must be an object.
    #[track_caller]
    fn json(&self) -> Vec<Value> {
        let objects: Vec<Value> = self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert!(objects.iter().all(Value::is_object), "{}", self.out);
        objects
    }

    #[track_caller]
    fn object(&self) -> Value {
        let [object] = self.json().try_into().unwrap_or_else(|_| panic!("not one object: {self:?}"));
        object
    }

    /// One field of each object, as text.
    #[track_caller]
    fn column(&self, field: &str) -> Vec<String> {
        self.json().iter().map(|it| it[field].as_str().unwrap_or_else(|| panic!("no {field}: {it}")).into()).collect()
    }
}
