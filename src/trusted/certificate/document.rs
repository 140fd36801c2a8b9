//! The RON document of a certificate. Terms, steps and rules appear in it as numbers.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::trusted::kernel::{Family, RelationKind, State};

/// The newest version. Each holds all of the one before.
pub const FORMAT: u64 = 2;

/// The kind of a relation and the numbers of its sides.
pub type FiledRelation = (RelationKind, u32, u32);

/// Whoever asks for the document chooses the type of its notes. The fields that may be left out are those of format 2.
#[derive(Deserialize)]
#[serde(rename = "Certificate", deny_unknown_fields)]
pub struct Document<'a, Notes> {
    pub format: u64,
    pub semiring: Family,
    pub tests: Vec<String>,
    pub actions: Vec<String>,
    #[serde(default, deserialize_with = "given")]
    pub unknowns: Option<Vec<String>>,
    #[serde(default, deserialize_with = "given")]
    pub variables: Option<Vec<(String, FiledDomain)>>,
    #[serde(default, deserialize_with = "given", borrow)]
    pub weights: Option<&'a str>,
    pub terms: &'a str,
    pub hypotheses: Vec<FiledRelation>,
    pub claim: FiledRelation,
    #[serde(borrow)]
    pub evidence: FiledEvidence<'a>,
    #[serde(default)]
    pub notes: Notes,
}

#[derive(Serialize, Deserialize)]
pub enum FiledDomain {
    Range(i64, i64),
    Bool,
    Labels(Vec<String>),
}

#[derive(Serialize, Deserialize)]
pub enum FiledValue {
    Number(i64),
    Truth(bool),
    Label(String),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub enum FiledEvidence<'a> {
    Proof { axioms: Vec<String>, lemmas: Vec<FiledLemma<'a>>, steps: &'a str, conclusion: u32 },
    Refutation(FiledModel),
}

/// It has either `steps` and `conclusion`, or `cases`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiledLemma<'a> {
    pub name: String,
    pub premises: Vec<(u32, u32)>,
    #[serde(default, deserialize_with = "given", borrow)]
    pub steps: Option<&'a str>,
    #[serde(default, deserialize_with = "given")]
    pub conclusion: Option<u32>,
    #[serde(default, deserialize_with = "given")]
    pub cases: Option<FiledCases>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiledCases {
    pub on: u32,
    pub proves: (u32, u32),
    pub rules: Vec<u32>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiledModel {
    pub states: u32,
    pub from: State,
    pub to: State,
    pub floor: u32,
    pub tests: ByName<Vec<State>>,
    pub actions: ByName<Vec<(State, State, u32)>>,
    #[serde(default, deserialize_with = "given")]
    pub unknowns: Option<ByName<u32>>,
    #[serde(default, deserialize_with = "given")]
    pub start: Option<ByName<FiledValue>>,
    #[serde(default, deserialize_with = "given")]
    pub end: Option<ByName<FiledValue>>,
}

/// A field that may be left out, and is written without `Some`.
pub fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(input: D) -> Result<Option<T>, D::Error> {
    T::deserialize(input).map(Some)
}

/// A plain map would keep the last of two entries for a name, where another checker might keep the first.
pub struct ByName<T>(pub BTreeMap<String, T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for ByName<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(ByName(BTreeMap::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for ByName<T> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a map from names")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some((name, value)) = entries.next_entry::<String, T>()? {
            if self.0.insert(name.clone(), value).is_some() {
                return Err(A::Error::custom(format_args!("the model lists {name:?} twice")));
            }
        }
        Ok(self)
    }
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
