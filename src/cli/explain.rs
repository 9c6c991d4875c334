//! `rondeau explain`.

use super::console::Console;
use crate::driver::Status;
use crate::report::explain;
use serde_json::json;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The word in brackets after `error` or `warning`. Without it, all codes are listed
    code: Option<String>,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let Some(code) = args.code else {
        let mut codes: Vec<&str> = explain::entries().map(|entry| entry.code).collect();
        codes.sort_unstable();
        codes.into_iter().for_each(|code| console.answer(code, json!({ "type": "code", "code": code })));
        return Ok(Status::Ok);
    };
    // The whole head of a message, such as `error[hole]:`, will do.
    let code = code.split(['[', ']']).nth(1).unwrap_or(&code);
    let Some(entry) = explain::find(code) else {
        let hint = explain::nearest(code).map(|nearest| format!("did you mean `{nearest}`?"));
        let hint = hint.as_deref().unwrap_or("`rondeau explain` lists them all");
        return Err(console.usage_error(&format!("there is no code `{code}`; {hint}")));
    };
    let text = entry.plain_text();
    console.answer(&format!("{code}\n\n{text}"), json!({ "type": "explanation", "code": code, "text": text }));
    Ok(Status::Ok)
}
