//! Mends what clients send in good faith and tower-lsp would refuse. An unknown value never fails a message.

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::client::Outbox;

pub(crate) fn mend(request: &mut Value, outbox: &Outbox) {
    let method = request["method"].as_str().unwrap_or_default().to_owned();
    match (&*method, request.get_mut("params").filter(|params| params.is_object())) {
        ("shutdown", _) => _ = request.as_object_mut().and_then(|fields| fields.remove("params")),
        ("initialized", _) => request["params"] = json!({}),
        // The handler reads these itself, and takes from them what it understands.
        ("initialize", Some(params)) => {
            *params = json!({"capabilities": {}, "initializationOptions": params.take()})
        }
        (_, Some(params)) => {
            drop_unread(&method, params);
            if let Some(own) =
                params["textDocument"]["uri"].as_str().filter(|_| method == "textDocument/didOpen")
                && let Ok(normal) = own.parse()
            {
                outbox.learn_spelling(&normal, own);
            }
            mend_fields(params, outbox);
        }
        (_, None) => {}
    }
}

/// The server does not read these parts, which may hold values of other servers or of later versions.
fn drop_unread(method: &str, params: &mut Value) {
    match method.strip_prefix("textDocument/").unwrap_or(method) {
        "signatureHelp" => params["context"] = Value::Null,
        "codeAction" if params["context"].is_object() => params["context"]["diagnostics"] = json!([]),
        "formatting" | "rangeFormatting" | "onTypeFormatting" => {
            params["options"] = json!({"tabSize": 2, "insertSpaces": true});
        }
        _ => {}
    }
}

fn mend_fields(value: &mut Value, outbox: &Outbox) {
    match value {
        Value::Array(parts) => parts.iter_mut().for_each(|part| mend_fields(part, outbox)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field.as_f64(), field.as_str()) {
                    // Clients say "the end" with numbers such as 2^53, and refusing that edit would lose it.
                    ("line" | "character", Some(number), _) => *field = json!(number as u32),
                    ("uri", _, Some(own)) if Url::parse(own).is_err() => {
                        *field = json!(stand_in(own, outbox))
                    }
                    _ => mend_fields(field, outbox),
                }
            }
        }
        _ => {}
    }
}

/// A URI that [`Url`] takes, for one such as `file://server%40ssl/share/a.lh`. Its buffer counts as having no file.
fn stand_in(own: &str, outbox: &Outbox) -> Url {
    let uri = format!("lh-buffer:{}", utf8_percent_encode(own, NON_ALPHANUMERIC));
    let uri = Url::parse(&uri).expect("only letters, digits and escapes follow the scheme");
    outbox.learn_spelling(&uri, own);
    uri
}
