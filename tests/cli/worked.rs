//! The worked problems in `certificates/`, and the certificates that are stored beside them.

use std::path::Path;

use crate::{Scratch, files_in, repository};

/// Their proofs go through thousands of stores, and are too large to keep.
const NOT_STORED: [&str; 2] = ["optimal_cost", "logarithmic"];

#[test]
fn every_worked_goal_has_a_stored_certificate_that_replays() {
    let (scratch, problems) = (Scratch::new(), files_in(&repository("certificates"), "wkat"));
    assert!(problems.len() >= 3);
    for problem in &problems {
        let stem = Path::new(problem).file_stem().unwrap().to_str().unwrap();
        for answer in scratch.wkat(&["decide", problem, "--json"]).json() {
            if NOT_STORED.iter().any(|&name| answer["goal"] == name) {
                continue;
            }
            let stored = repository(&format!("certificates/stored/{stem}.{}.cert", answer["goal"].as_str().unwrap()));
            let checked = scratch.check(&[stored.to_str().unwrap(), "--problem", problem, "--json"]).exits(0).object();
            assert_eq!(checked["goal"], answer["goal"]);
            assert_eq!(checked["verdict"] == "proved", answer["verdict"] == "valid", "{answer}");
        }
    }
}
