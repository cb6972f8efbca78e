//! What SimplicityHL's compiler, `simc`, prints: as JSON, or as labelled lines.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;
use simval_consensus::Cmr;

use super::{hex, json, memory};

/// The first line of the text form.
pub(super) const MAGIC: &str = "Program:";

/// A program as a compiler left it: not pruned, and with the jets of the compiler's chain.
pub(crate) struct Compiled {
    pub(crate) program: Vec<u8>,
    pub(crate) witness: Option<Vec<u8>>,
    /// Older compilers state none.
    pub(crate) cmr: Option<Cmr>,
}

#[derive(Deserialize)]
struct Fields<'a> {
    #[serde(borrow)]
    program: json::Text<'a>,
    #[serde(borrow)]
    witness: Option<json::Text<'a>>,
    #[serde(borrow)]
    cmr: Option<json::Text<'a>>,
}

impl Compiled {
    /// `None` if the text has neither form.
    pub(crate) fn read(text: &str) -> Option<Result<Self, String>> {
        if text.trim_start().starts_with('{') {
            let of_fields =
                |Fields { program, witness, cmr }| Self::of(&program, witness.as_deref(), cmr.as_deref());
            return Some(json::parse(text).and_then(of_fields));
        }
        Some(Self::of(section(text, MAGIC)?, section(text, "Witness:"), section(text, "CMR:")))
    }

    fn of(program: &str, witness: Option<&str>, cmr: Option<&str>) -> Result<Self, String> {
        let field = |name, text| base64(text).map_err(|cause| format!("the compiler's {name} {cause}"));
        let root = |text| hex::bytes(text).ok()?.try_into().ok().map(Cmr::from_bytes);
        Ok(Self {
            program: field("program", program)?,
            witness: witness.map(|text| field("witness", text)).transpose()?,
            cmr: cmr.map(|text| root(text).ok_or("the compiler's CMR is not 64 hex digits")).transpose()?,
        })
    }
}

/// What follows `label`, up to the line of the next label.
fn section<'a>(text: &'a str, label: &str) -> Option<&'a str> {
    let (_, rest) = text.split_once(label)?;
    Some(rest.split_once(':').map_or(rest, |(lines, _)| lines.rsplit_once('\n').unwrap_or_default().0))
}

/// Reads base64 that may be wrapped into lines. An error continues a sentence that names the value.
pub(crate) fn base64(text: &str) -> Result<Vec<u8>, String> {
    let too_long = |cause| format!("is too long: {cause}");
    let digits = memory::without_spaces(text).map_err(too_long)?;
    let mut bytes = memory::zeros(base64::decoded_len_estimate(digits.len())).map_err(too_long)?;
    let len = BASE64_STANDARD
        .decode_slice(digits, &mut bytes)
        .map_err(|error| format!("is not base64: {error}"))?;
    bytes.truncate(len);
    Ok(bytes)
}
