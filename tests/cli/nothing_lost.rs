//! Certificates are written whole or not at all, inside `--out`, and never over one another.

use std::io::{BufRead, BufReader};

use crate::{Scratch, WKAT};

/// More output than a pipe holds.
fn many_goals() -> String {
    "goal (x y)* x = x (y x)*\n".repeat(1000)
}

#[test]
fn no_two_goals_of_a_run_share_a_path() {
    let scratch = Scratch::new();
    let long = "long".repeat(100);
    let goals = format!(
        "goal g: a = a  goal G: b = b  goal g': c = c  goal g_: d = d  goal {long}1: e = e  goal {long}2: f = f"
    );
    let files = ["a/p.wkat", "b/p.wkat", "b/P.txt", "b/..wkat", "b/-p.wkat", "a/p.wkat"];
    files.iter().for_each(|file| _ = scratch.write(file, &goals));
    let run = scratch.wkat(&[&["prove", "--json", "--out", "deep/out"], &files[..]].concat()).exits(0);

    let mut paths: Vec<String> = run.column("certificate").iter().map(|path| path.to_lowercase()).collect();
    paths.sort();
    paths.dedup();
    assert_eq!((paths.len(), scratch.list("deep/out").len(), scratch.list("deep").len()), (36, 36, 1));
    assert!(scratch.list("deep/out").iter().all(|name| !name.starts_with(['.', '-'])));
    for (path, goal) in run.column("certificate").iter().zip(run.column("goal")) {
        assert!(scratch.read(path).contains(&format!("goal: {}", ron::to_string(&goal).unwrap())));
    }
}

#[test]
fn a_second_run_replaces_a_certificate_and_keeps_those_of_other_files() {
    let scratch = Scratch::new();
    let paths = [("p", "goal a = a"), ("q", "goal b = b"), ("p", "goal a = 0")].map(|it| scratch.certify(it.0, it.1));
    assert_eq!(scratch.list("out"), ["p.goal1.cert", "q.goal1.cert"]);
    assert_eq!(scratch.check(&[&paths[0], &paths[1], "--json"]).column("verdict"), ["refuted", "proved"]);
}

#[test]
fn a_write_that_fails_is_reported_and_the_other_goals_are_written() {
    let scratch = Scratch::new();
    scratch.write("p.wkat", "goal one: a = a  goal two: b = b").write("out/p.one.cert/in the way", "");
    let run = scratch.wkat(&["prove", "p.wkat", "--out", "out", "--json"]).exits(2).complains("cannot write out");
    assert!(run.json().iter().map(|it| it["certificate"].is_string()).eq([false, true]));
    assert_eq!(scratch.list("out"), ["p.one.cert", "p.two.cert"]);
}

#[cfg(unix)]
#[test]
fn a_link_in_the_folder_is_replaced_and_not_followed() {
    let scratch = Scratch::new();
    scratch.write("precious", "kept").shell("mkdir out && ln -s ../precious out/goal1.cert").exits(0);
    scratch.wkat(&["prove", "-e", "a = a", "--out", "out"]).exits(0);
    assert_eq!(scratch.read("precious"), "kept");
    scratch.check(&["out/goal1.cert"]).exits(0);
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_finished_certificates_and_the_old_one() {
    let scratch = Scratch::new();
    scratch.write("p.wkat", "goal small: a = b  goal large: a^2000 = b^2000").write("out/p.large.cert", "old");
    scratch.shell("trap '' XFSZ; ulimit -f 8; wkat prove p.wkat --out out").exits(2).complains("cannot write");
    assert_eq!(scratch.list("out"), ["p.large.cert", "p.small.cert"]);
    assert_eq!(scratch.read("out/p.large.cert"), "old");
    scratch.check(&["out/p.small.cert"]).exits(0);
}

/// The signal for a file that grows too large ends the program in the middle of a write, as Ctrl-C may.
#[cfg(target_os = "linux")]
#[test]
fn a_signal_during_a_write_leaves_no_part_of_a_certificate() {
    let scratch = Scratch::new();
    scratch.write("p.wkat", "goal small: a = b  goal large: a^2000 = b^2000");
    let run = scratch.shell("ulimit -c 0; ulimit -f 8; exec wkat prove p.wkat --out out --jobs 1");
    assert_eq!(run.status, None);
    assert_eq!(scratch.list("out"), ["p.small.cert"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let scratch = Scratch::new();
    scratch.write("many.wkat", many_goals());
    let mut child = scratch.command(WKAT, &["prove", "many.wkat", "--out", "out"]).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(141), &b""[..]));

    let written = crate::files_in(&scratch.path("out"), "cert");
    assert!((1..1000).contains(&written.len()));
    scratch.check(&Vec::from_iter(written.iter().map(String::as_str))).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    Scratch::new().shell("wkat axioms > /dev/full").exits(2).complains("cannot write the output");
}
