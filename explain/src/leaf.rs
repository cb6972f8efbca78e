//! The taproot side: why an input is no Simplicity spend, and why an output key does not commit to its leaf.

use bitcoin::hex::DisplayHex;
use bitcoin::taproot::TAPROOT_LEAF_MASK;
use simval_consensus::Chain;
use simval_contracts::Program;
use simval_platform::Digest;
use simval_primitives::ControlBlock;
use simval_primitives::taproot::LEAF_VERSION;

use crate::explainer::Entry;
use crate::{Explainer, Explanation, Topic, chains};

const TAPROOT_PREFIX: [u8; 2] = [0x51, 0x20];
const SCRIPT_BYTES_SHOWN: usize = 42;
const ORDER: &str = "The witness is: witness data, program, the program's CMR, control block.";

/// The leaf that a witness reveals.
#[derive(Clone, Copy)]
struct Revealed<'a> {
    script: &'a [u8],
    control: ControlBlock<'a>,
}

impl<'a> Revealed<'a> {
    fn by(entry: &Entry<'a>) -> Option<Self> {
        let top = entry.input.witness.top();
        Some(Self { script: top.item(1)?, control: ControlBlock::new(top.item(0)?)? })
    }

    fn with_version(mut self, version: u8) -> Self {
        self.control.version = version;
        self
    }

    /// The script of the output that commits to it. `None` if the internal key is not on the curve.
    fn output_script(self, chain: Chain) -> Option<Vec<u8>> {
        let tweak = self.control.tweak(chain.tags(), self.script);
        let key = Digest(simval_curve::tweak_key(self.control.internal_key.0, tweak.0)?);
        Some([&TAPROOT_PREFIX[..], &key.to_bytes()].concat())
    }

    fn fits(self, chain: Chain, entry: &Entry) -> bool {
        self.output_script(chain).as_deref() == Some(entry.spent_script)
    }
}

pub(crate) fn mismatch(found: &mut Explanation, explainer: &Explainer, entry: &Entry) {
    let (chain, Some(leaf)) = (explainer.chain(), Revealed::by(entry)) else { return };
    let (computed, key) = (leaf.output_script(chain), |script: &[u8]| script[2..].to_lower_hex_string());
    found.add(
        Topic::Computed,
        computed.as_deref().map_or("none: the internal key is not on the curve".into(), key),
    );
    found.add(Topic::Spent, key(entry.spent_script));
    if computed.as_deref() == Some(entry.spent_script) {
        let right = LEAF_VERSION | u8::from(!leaf.control.output_key_is_odd);
        found.add(Topic::Hint, "Only the parity differs.");
        found.advise(format!("Flip the parity bit: the control block must start with {right:#04x}."));
    } else if let Some(other) = chains::other(chain).filter(|&other| leaf.fits(other, entry)) {
        let (other, own) = (chains::name(other), chains::name(chain));
        found
            .add(Topic::Hint, format!("{other}'s taproot tags would fit: the address was made for {other}."));
        found.advise(format!(
            "No leaf can spend this output on {own}. Make addresses with `simval inspect --network`."
        ));
    } else if let Some(version) =
        [0xc0, 0xc4].into_iter().find(|&version| leaf.with_version(version).fits(chain, entry))
    {
        found.add(
            Topic::Hint,
            format!("The leaf version {version:#04x} would fit: the address has no Simplicity leaf."),
        );
        found.advise("Make the address with the leaf version 0xbe, as `simval inspect` does.");
    } else if !hint_at_order(found, explainer, leaf) && computed.is_some() {
        found.add(Topic::Hint, "The keys differ in more than their parity, so the internal key, the path or the script is not that of the address.");
    }
}

/// Whether the output that commits to `leaf` was given for another input.
fn hint_at_order(found: &mut Explanation, explainer: &Explainer, leaf: Revealed) -> bool {
    let spender = leaf.output_script(explainer.chain()).and_then(|script| explainer.spender_of(&script));
    if let Some(other) = spender {
        found.add(
            Topic::Hint,
            format!("The spent output that was given for input {other} commits to this leaf."),
        );
        found.advise("Give the spent outputs in the order of the inputs.");
    }
    spender.is_some()
}

pub(crate) fn missed_condition(found: &mut Explanation, explainer: &Explainer, entry: &Entry) {
    let (chain, top, leaf) = (explainer.chain(), entry.input.witness.top(), Revealed::by(entry));
    let is_simplicity = |control: ControlBlock| control.version == LEAF_VERSION;
    if entry.spent_script.strip_prefix(&TAPROOT_PREFIX).is_none_or(|key| key.len() != 32) {
        let (shown, rest) = entry.spent_script.split_at(entry.spent_script.len().min(SCRIPT_BYTES_SHOWN));
        let (shown, gap) = (shown.as_hex(), if rest.is_empty() { "" } else { "…" });
        found.add(
            Topic::Missed,
            format!("The spent output is not a taproot output: its script is '{shown}{gap}'."),
        );
        if leaf.is_some_and(|leaf| is_simplicity(leaf.control) && !hint_at_order(found, explainer, leaf)) {
            found.advise("The witness is that of a Simplicity spend: check the spent output.");
        }
        return;
    }
    let (Some(script), Some(last)) = (top.item(1), top.item(0)) else {
        let cause = if top.len == 0 { "is empty" } else { "has one item, as in a spend by the key" };
        return found.add(Topic::Missed, format!("The witness reveals no leaf: it {cause}."));
    };
    match last.first().map(|first| first & TAPROOT_LEAF_MASK) {
        Some(LEAF_VERSION) => {
            let len = script.len();
            found.add(
                Topic::Missed,
                format!("The script, the item before the control block, has {len} bytes, not 32."),
            );
            hint_at_missing_cmr(found, chain, script);
            return;
        }
        Some(_) if leaf.is_none() => {
            let (len, first) = (last.len(), last[0]);
            found.add(Topic::Missed, format!("The last item is no control block of the leaf version 0xbe: it has {len} bytes, and starts with {first:#04x}."));
        }
        Some(version) => found.add(
            Topic::Missed,
            format!("The last item, the control block, gives the leaf version {version:#04x}, not 0xbe."),
        ),
        None => found.add(Topic::Missed, "The last item is empty, and so is no control block."),
    }
    let position =
        entry.input.witness.items().position(|item| ControlBlock::new(item).is_some_and(is_simplicity));
    match (leaf.filter(|leaf| leaf.script.len() == 32), position) {
        (Some(leaf), _) if leaf.with_version(LEAF_VERSION).fits(chain, entry) => {
            found.add(Topic::Hint, "The output commits to this script with the leaf version 0xbe.");
            found.advise("Start the control block with 0xbe, or with 0xbf for an odd output key.");
        }
        (Some(leaf), _) if leaf.fits(chain, entry) => {
            found.add(Topic::Hint, "The output commits to this version too. If the script is a CMR, the address was made wrongly.");
        }
        (_, Some(0)) => {
            found.add(
                Topic::Hint,
                "The first item looks like the control block: the witness is in reverse order.",
            );
            found.advise(ORDER);
        }
        (_, Some(position)) => {
            found.add(Topic::Hint, format!("Item {position} looks like the control block. Only an annex, which starts with 0x50, may follow it."));
            found.advise(ORDER);
        }
        _ => {}
    }
}

/// For a witness that has its program where the script belongs.
pub(crate) fn hint_at_missing_cmr(found: &mut Explanation, chain: Chain, script: &[u8]) {
    if let Ok(program) = Program::decode(chain, script) {
        found.add(
            Topic::Hint,
            "The item in the script's place is a program: the item with its CMR is missing.",
        );
        found.advise(format!("Put the CMR, {}, between the program and the control block.", program.cmr()));
    }
}
