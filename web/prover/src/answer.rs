//! What a card of the page shows.

use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use wkat::{Certificate, Finding, Report};

#[wasm_bindgen]
pub struct Answer {
    card: Value,
    certificate: Option<Vec<u8>>,
}

impl Answer {
    pub fn of_report(report: &Report) -> Result<Self, String> {
        let card = json!({
            "verdict": report.verdict().as_str(),
            "remarks": report.reason().as_slice(),
            "warnings": report.warnings(),
            "seconds": report.time().as_secs_f64(),
        });
        Self::new(card, report.certificate())
    }

    pub fn of_finding(finding: &Finding) -> Result<Self, String> {
        let mut card = match finding.answer() {
            Some(result) => json!({"verdict": "proved", "result": result, "remarks": finding.details()}),
            None => json!({"verdict": "unknown", "remarks": finding.reason().as_slice()}),
        };
        card["warnings"] = finding.warnings().into();
        Self::new(card, finding.certificate())
    }

    fn new(card: Value, certificate: Option<&Certificate>) -> Result<Self, String> {
        let file = |certificate: &Certificate| {
            let mut file = Vec::new();
            certificate.write(&mut file).map(|()| file).map_err(|error| error.to_string())
        };
        Ok(Self { card, certificate: certificate.map(file).transpose()? })
    }
}

#[wasm_bindgen]
impl Answer {
    pub fn json(&self) -> String {
        self.card.to_string()
    }

    /// Frees the answer.
    pub fn into_certificate(self) -> Option<Vec<u8>> {
        self.certificate
    }
}
