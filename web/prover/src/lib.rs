//! What the page's worker calls, through the public interface of `wkat` alone.
//!
//! Structured values cross as JSON, in the shapes of `web/src/protocol.ts`. A refusal is thrown as a string.

mod answer;
mod certificate;
mod reading;
mod session;
mod stack;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = reportPanic)]
    fn report_panic(message: &str);
}

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| report_panic(&panic.to_string())));
}
