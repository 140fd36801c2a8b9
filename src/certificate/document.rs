//! The RON document of a certificate. Terms, steps and rules appear in it as numbers.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::filed_notes::FiledNotes;
use crate::kernel::{Family, RelationKind, State, Weight};

/// The version that is written, and the newest that is read.
pub const FORMAT: u64 = 1;

/// The kind of a relation and the numbers of its sides.
pub type FiledRelation = (RelationKind, u32, u32);

#[derive(Deserialize)]
#[serde(rename = "Certificate", deny_unknown_fields)]
pub struct Document<'a> {
    pub format: u64,
    pub semiring: Family,
    pub tests: Vec<String>,
    pub actions: Vec<String>,
    pub terms: &'a str,
    pub hypotheses: Vec<FiledRelation>,
    pub claim: FiledRelation,
    #[serde(borrow)]
    pub evidence: FiledEvidence<'a>,
    #[serde(default)]
    pub notes: FiledNotes,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub enum FiledEvidence<'a> {
    Proof { axioms: Vec<String>, lemmas: Vec<FiledLemma<'a>>, steps: &'a str, conclusion: u32 },
    Refutation(FiledModel),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiledLemma<'a> {
    pub name: String,
    pub premises: Vec<(u32, u32)>,
    pub steps: &'a str,
    pub conclusion: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiledModel {
    pub states: u32,
    pub from: State,
    pub to: State,
    pub floor: Weight,
    pub tests: BTreeMap<String, Vec<State>>,
    pub actions: BTreeMap<String, Vec<(State, State, Weight)>>,
}

/// The digits of the version that `text` starts with. A later format may change all that follows them.
pub fn format_of(text: &str) -> Option<&str> {
    let mut rest = text.trim_start();
    for token in ["Certificate", "(", "format", ":"] {
        rest = rest.strip_prefix(token)?.trim_start();
    }
    let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
    (digits > 0).then(|| &rest[..digits])
}
