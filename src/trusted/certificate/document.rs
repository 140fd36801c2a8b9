//! The RON document of a certificate. Terms, steps and rules appear in it as numbers.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::filed_notes::FiledNotes;
use crate::trusted::kernel::{Family, RelationKind, State, Weight};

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
    #[serde(deserialize_with = "each_name_once")]
    pub tests: BTreeMap<String, Vec<State>>,
    #[serde(deserialize_with = "each_name_once")]
    pub actions: BTreeMap<String, Vec<(State, State, Weight)>>,
}

/// A plain map would keep the last of two entries for a name, where another checker might keep the first.
fn each_name_once<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> Result<BTreeMap<String, T>, D::Error> {
    struct Entries<T>(BTreeMap<String, T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
        type Value = BTreeMap<String, T>;

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str("a map from names")
        }

        fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self::Value, A::Error> {
            while let Some((name, value)) = entries.next_entry::<String, T>()? {
                if self.0.insert(name.clone(), value).is_some() {
                    return Err(A::Error::custom(format_args!("the model lists {name:?} twice")));
                }
            }
            Ok(self.0)
        }
    }

    input.deserialize_map(Entries(BTreeMap::new()))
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
