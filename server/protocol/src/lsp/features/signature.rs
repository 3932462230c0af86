//! Signature help.

use tower_lsp::lsp_types::{ParameterInformation, ParameterLabel, SignatureHelp, SignatureInformation};

use super::documentation;
use crate::lsp::client::Encoding;
use crate::lsp::view::View;
use lh_tools::ide;

pub(crate) fn help(view: &View, offset: u32) -> Option<SignatureHelp> {
    let (signature, can) = (ide::signature_help(view.analysis, offset)?, view.can());
    let label = &signature.label;
    // Clients disagree on what these offsets count. Outside ASCII, some are safer with the text.
    let is_unambiguous =
        label.is_ascii() || (matches!(can.encoding, Encoding::Utf16) && !can.may_read_offsets_as_bytes);
    let parameters = signature.parameters.into_iter().map(|bytes| ParameterInformation {
        label: match can.parameter_offsets && is_unambiguous {
            true => ParameterLabel::LabelOffsets(
                [bytes.start, bytes.end].map(|at| can.encoding.length(&label[..at])),
            ),
            false => ParameterLabel::Simple(label[bytes].into()),
        },
        documentation: None,
    });
    let information = SignatureInformation {
        parameters: Some(parameters.collect()),
        label: signature.label,
        documentation: documentation(&signature.documentation, can.signature_markdown),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some(signature.active as u32),
    })
}
