//! Nodes and values as text of bounded length.

use simval_language::{Decoded, Node, NodeId, Type, TypeId, Types, bits};

/// The most bits of one word that are shown, and the most parts of one value.
const WORD_BITS_MAX: usize = 512;
const PARTS_MAX: usize = 64;

/// A node without its children: `comp`, `jet add_8`, `word 0xa5`.
pub(crate) fn node(program: &Decoded, id: NodeId) -> String {
    match (program.nodes()[id.index()], program.hidden_root(id)) {
        (Node::Jet(jet), _) => format!("jet {}", program.jets().spec(jet).name),
        (Node::Word { log_bits, bits: at }, _) => {
            format!("word {}", word(1 << log_bits, |bit| bits::get(program.constant(at), bit)))
        }
        (_, Some(root)) => format!("hidden {root}"),
        (other, _) => other.name().into(),
    }
}

/// A node with its number: `node 4 (comp)`.
pub(crate) fn numbered_node(program: &Decoded, id: NodeId) -> String {
    format!("{id} ({})", node(program, id))
}

/// `len` bits, a power of two.
pub(crate) fn word(len: usize, bit: impl Fn(usize) -> bool) -> String {
    let (prefix, step) = if len < 4 { ("0b", 1) } else { ("0x", 4) };
    let digit =
        |start| format!("{:x}", (start..start + step).fold(0, |digit, at| 2 * digit + u8::from(bit(at))));
    let digits: String = (0..len.min(WORD_BITS_MAX)).step_by(step).map(digit).collect();
    if len > WORD_BITS_MAX {
        format!("{prefix}{digits}… ({} more bits)", len - WORD_BITS_MAX)
    } else {
        format!("{prefix}{digits}")
    }
}

/// A value in the padded layout, with `…` for the parts left out.
pub(crate) fn value(types: &Types, ty: TypeId, cell: impl Fn(usize) -> bool) -> String {
    let (mut text, mut left) = (String::new(), PARTS_MAX);
    // Each entry is a type with the place of its value, or punctuation.
    let mut pending: Vec<Result<(TypeId, usize), &str>> = vec![Ok((ty, 0))];
    while let Some(next) = pending.pop() {
        let (ty, at) = match next {
            Ok(part) if left > 0 => part,
            other => {
                text += other.err().unwrap_or("…");
                continue;
            }
        };
        left -= 1;
        match (ty.as_word(), types.get(ty)) {
            // Wider words are split, since they usually hold several 256-bit numbers.
            (Some(..=8), _) => text += &word(types.size(ty).bits(), |bit| cell(at + bit)),
            (_, Type::Unit) => text += "()",
            (_, Type::Sum(a, b)) => {
                text += if cell(at) { "Right " } else { "Left " };
                pending.push(Ok((if cell(at) { b } else { a }, at + types.payload_offset(ty, cell(at)))));
            }
            (_, Type::Product(a, b)) => {
                text += "(";
                pending.extend([Err(")"), Ok((b, at + types.size(a).bits())), Err(", "), Ok((a, at))]);
            }
        }
    }
    text
}

/// The hint for a program that stops decoding at a jet.
pub(crate) fn liquid_hint(error: &simval_language::ProgramError) -> Option<&'static str> {
    use simval_language::ProgramError::DataOutOfRange;
    matches!(error, DataOutOfRange { place } if place.field == simval_language::Field::JetCode)
        .then_some("No Bitcoin jet has this code. If the program was compiled for Liquid: only Bitcoin's jets are supported.")
}
