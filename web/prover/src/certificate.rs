//! Checks and exports. Each starts from a certificate's file, so the page shows only what has replayed.

use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;
use wkat::{Certificate, Format, Layout};

use crate::reading::Entry;
use crate::stack::on_known_stack;

/// Where the view of a long derivation is cut short. The downloads are whole.
const VIEW_LINES: usize = 300;

/// The answer for a certificate that the user brings, which says whether it is about a goal in the editor.
#[wasm_bindgen]
pub fn check(file: &[u8], entry: &str) -> Result<String, String> {
    let input = Entry::parse(entry)?.input();
    let answer = on_known_stack(|| match Certificate::check(file) {
        Ok(certificate) => {
            let remark = match input.problem().and_then(|problem| certificate.goal_in(&problem)) {
                Ok(goal) => format!("It answers the goal `{goal}` in the editor."),
                Err(_) => "It is about the goal above, and answers none in the editor.".to_owned(),
            };
            let verdict = if certificate.is_proof() { "proved" } else { "refuted" };
            json!({"verdict": verdict, "result": certificate.statement().trim_end(), "remarks": [remark]})
        }
        Err(error) => json!({"verdict": "rejected", "remarks": [error.to_string()]}),
    });
    Ok(answer.to_string())
}

#[wasm_bindgen]
pub fn view(file: &[u8]) -> Result<String, String> {
    let html = write(file, |certificate, out| certificate.view(&Layout::default().max_lines(VIEW_LINES), out))?;
    String::from_utf8(html).map_err(|error| error.to_string())
}

#[wasm_bindgen]
pub fn export_as(file: &[u8], format: &str) -> Result<Vec<u8>, String> {
    let format = match format {
        "text" => Format::Text,
        "latex" => Format::Latex,
        "html" => Format::Html,
        "coq" => Format::Coq,
        "relation-algebra" => Format::RelationAlgebra,
        "dot" => Format::Dot,
        _ => return Err(format!("`{format}` is not a format")),
    };
    write(file, |certificate, out| certificate.export(format, &Layout::default(), out))
}

fn write<E: ToString>(
    file: &[u8],
    writer: impl FnOnce(&Certificate, &mut Vec<u8>) -> Result<(), E>,
) -> Result<Vec<u8>, String> {
    on_known_stack(|| {
        let (certificate, mut out) = (Certificate::check(file).map_err(|error| error.to_string())?, Vec::new());
        writer(&certificate, &mut out).map_err(|error| error.to_string())?;
        Ok(out)
    })
}
