//! Nodes and values as text of bounded length.

use std::collections::BTreeSet;

use simval_language::{Decoded, Node, NodeId, Type, TypeId, Typed, Types, bits};

use crate::output;

/// The most bits of one word that are shown, and the most parts of one value.
const WORD_BITS_MAX: usize = 512;
const PARTS_MAX: usize = 64;

/// Wider words are split, since they usually hold several numbers of this size.
const NUMBER_BITS: usize = 256;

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

/// Empty for a node that is no jet.
pub(crate) fn jet_name(program: &Decoded, id: NodeId) -> &'static str {
    if let Node::Jet(jet) = program.nodes()[id.index()] { program.jets().spec(jet).name } else { "" }
}

/// The names of a program's jets, sorted.
pub(crate) fn jets(program: &Decoded) -> Vec<&'static str> {
    let mut names = BTreeSet::new();
    names.extend(
        (0..=program.root().0).map(|id| jet_name(program, NodeId(id))).filter(|name| !name.is_empty()),
    );
    names.into_iter().collect()
}

pub(crate) fn arrow(program: &Typed, node: NodeId) -> String {
    let (types, arrow) = (program.types(), program.arrow(node));
    format!("{} → {}", types.sketch(arrow.source), types.sketch(arrow.target))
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
    in_words_of(NUMBER_BITS, types, ty, cell)
}

/// The input of a jet. A pair of words is itself a word, so it is split into those of the width in the jet's name.
pub(crate) fn arguments(program: &Typed, jet: NodeId, cell: impl Fn(usize) -> bool) -> String {
    let width = jet_name(program, jet).split('_').find_map(|part| part.parse().ok()).unwrap_or(NUMBER_BITS);
    in_words_of(width.min(NUMBER_BITS), program.types(), program.arrow(jet).source, cell)
}

fn in_words_of(width: usize, types: &Types, ty: TypeId, cell: impl Fn(usize) -> bool) -> String {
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
            (Some(log_bits), _) if 1u64 << log_bits <= width as u64 => {
                text += &word(types.size(ty).bits(), |bit| cell(at + bit))
            }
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

/// A jet's call: `node 5 (jet eq_8) on (0x01, 0x02) gives 0b0`. It has no result if it failed.
pub(crate) fn call(
    program: &Typed,
    node: NodeId,
    arguments: &str,
    result: Option<impl Fn(usize) -> bool>,
) -> String {
    let ending = result.map_or("fails".into(), |cell| {
        let meaning =
            output::of_result(jet_name(program, node), &cell).map(|meaning| format!(", which is {meaning}"));
        format!(
            "gives {}{}",
            value(program.types(), program.arrow(node).target, &cell),
            meaning.unwrap_or_default()
        )
    });
    format!("{} on {arguments} {ending}", numbered_node(program, node))
}

/// Bits as the function that the others here take.
pub(crate) fn cells(bits: &[bool]) -> impl Fn(usize) -> bool {
    |at| bits.get(at) == Some(&true)
}

/// The number that the last 64 bits stand for.
pub(crate) fn number(bits: &[bool]) -> u64 {
    bits.iter().fold(0, |number, &bit| number << 1 | u64::from(bit))
}

pub(crate) fn bytes<const LEN: usize>(cell: impl Fn(usize) -> bool) -> [u8; LEN] {
    std::array::from_fn(|byte| (0..8).fold(0, |bits, bit| bits << 1 | u8::from(cell(8 * byte + bit))))
}
