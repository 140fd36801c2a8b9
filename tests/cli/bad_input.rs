//! Bad input gets exit status 2 and a message that names the cause, and nothing on standard output.

use crate::Scratch;

#[test]
fn each_kind_of_bad_input_is_named() {
    let scratch = Scratch::new();
    scratch
        .write("good.wkat", "semiring tropical(3)  goal sliding: a <= a*")
        .write("empty.wkat", "# nothing")
        .write("twice.wkat", "goal g: a = a  goal g: b = b")
        .write("table.wkat", "semiring table \"xor.ron\"  goal a = a")
        .write("xor.ron", r#"(elements: ["0", "1"], zero: "0", one: "1", add: [["0", "1"], ["1", "0"]], mul: [["0", "0"], ["0", "1"]])"#)
        .write("state.ron", r#"(states: 2, actions: {"a": [(0, 7, "1")]})"#)
        .write("weight.ron", r#"(states: 2, actions: {"a": [(0, 1, "12")]})"#);
    let cases: &[(&[&str], &str)] = &[
        (&["prove", "-e", "a + = b"], "expected an expression"),
        (&["prove", "-e", "a@9 = a", "--semiring", "tropical(3)"], "9"),
        (&["prove", "-e", "!a = a", "--actions", "a"], "action"),
        (&["prove", "-e", "a = a", "--actions", "a", "--tests", "a"], "`a`"),
        (&["prove", "-e", "a = a", "--semiring", "tropcal(3)"], "tropical"),
        (&["prove", "-e", "rent = 0"], "--letters"),
        (&["prove", "table.wkat"], "idempotence"),
        (&["prove", "missing.wkat"], "missing.wkat"),
        (&["prove", "."], "cannot read"),
        (&["prove", "empty.wkat"], "no goal"),
        (&["prove", "twice.wkat"], "`g`"),
        (&["prove", "good.wkat", "--goal", "slidng"], "no goal named `slidng`; did you mean `sliding`?"),
        (&["prove", "good.wkat", "good.wkat", "-e", "a = a"], "one file"),
        (&["prove", "good.wkat", "--semiring", "bool"], "semiring"),
        (&["prove", "good.wkat", "--out", "good.wkat"], "cannot make the folder good.wkat"),
        (&["prove", "good.wkat", "--timeout", "-1"], "a number of seconds"),
        (&["prove", "good.wkat", "--timeout", "NaN"], "a number of seconds"),
        (&["prove", "good.wkat", "--jobs", "0"], "--jobs"),
        (&["prove"], "FILE"),
        (&["decide", "good.wkat", "--out", "out"], "--out"),
        (&["eval", "-e", "a"], "--word"),
        (&["eval", "-e", "a", "--word", "[] a []", "--model", "state.ron"], "cannot be used with"),
        (&["eval", "-e", "a", "--word", "[ready] a []"], "ready"),
        (&["eval", "-e", "a", "--model", "state.ron"], "7"),
        (&["eval", "-e", "a", "--model", "weight.ron"], "12"),
        (&["optimum", "-e", "a ="], "="),
        (&["normalize", "missing.wkat", "-e", "a"], "missing.wkat"),
    ];
    for (arguments, cause) in cases {
        for format in [&[][..], &["--json"]] {
            let run = scratch.wkat(&[arguments, format].concat());
            assert!(run.status == Some(2) && run.out.is_empty() && run.err.contains(cause), "{arguments:?}: {run:?}");
        }
    }
    scratch.wkat(&["export", "good.wkat", "--to", "text"]).exits(2).complains("not a certificate");
    scratch.wkat(&["export", "missing", "--to", "text"]).exits(2).complains("missing: cannot read");
}

#[test]
fn one_bad_file_is_reported_and_the_rest_are_answered() {
    let scratch = Scratch::new();
    scratch.write("true.wkat", "goal a <= a*").write("bad.wkat", "goal a <=").write("false.wkat", "goal a* <= a");
    for jobs in ["1", "4"] {
        let run = scratch.wkat(&["prove", "true.wkat", "bad.wkat", "missing", "false.wkat", "--json", "--jobs", jobs]);
        let run = run.exits(2).complains("bad.wkat:1:").complains("missing");
        assert_eq!(run.column("verdict"), ["proved", "refuted"]);
    }
}

#[test]
fn a_path_cannot_send_control_codes_to_the_terminal() {
    let scratch = Scratch::new();
    for run in [scratch.wkat(&["prove", "\u{1b}[2J"]), scratch.check(&["\u{1b}[2J"])] {
        assert!(!run.exits(2).err.contains('\u{1b}'));
    }
}
