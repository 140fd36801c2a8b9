//! Certificates of each format, one of each kind. They are never regenerated: if one is rejected, then so are
//! those that users have kept.

use crate::{Scratch, files_in, repository};

#[test]
fn frozen_certificates_still_answer_their_problems_and_export() {
    let scratch = Scratch::new();
    let folders = ["tests/frozen", "tests/frozen/format-2"].map(|folder| files_in(&repository(folder), "cert"));
    assert_eq!(folders.each_ref().map(Vec::len), [8, 7]);
    for path in folders.iter().flatten() {
        let verdict = if path.ends_with("-proof.cert") { "proved" } else { "refuted" };
        let run = scratch.check(&[path, "--problem", &path.replace(".cert", ".wkat"), "--json"]).exits(0);
        assert_eq!(run.column("verdict"), [verdict], "{path}");
        let text = scratch.wkat(&["export", path, "--to", "text"]).exits(0).prints(verdict).out;
        let steps = scratch.wkat(&["export", path, "--to", "text", "--axioms"]).exits(0).out;
        assert_eq!(text == steps, verdict == "refuted", "the notes of {path} are no longer used");
    }
}
