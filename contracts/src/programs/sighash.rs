//! The paper's `sighash`, over the transaction jets, and its native twin.
//!
//! The digest is the BIP-340 tagged hash, under the tag `simval/sighash`, of these fields. Numbers are big-endian, and
//! a jet's name stands for its result.
//!
//! | Bytes | Field |
//! |---|---|
//! | 4, 4, 32 | `version`, `lock_time`, `tap_env_hash` |
//! | 1, 32, 32, 4 | 0, `inputs_hash`, `input_utxos_hash`, `current_index` |
//! | | or, with ANYONECANPAY: 1, this input's `input_hash` and `input_utxo_hash`, 0 |
//! | 1, 32 | ALL: 1, `outputs_hash`. NONE: 2, zeros. SINGLE: 3, the `output_hash` at this input's index |
//!
//! So every mode covers itself, the leaf, and this input's outpoint, sequence, annex, amount and script. On Liquid
//! no mode covers the genesis hash, issuances or surjection proofs, as the jet `sig_all_hash` does.

use bitcoin::hashes::{Hash, sha256};
use simval_platform::Digest;
use simval_primitives::{InputEnv, TransactionEnv};
use simval_reference::Value;

use super::notation::{Scope, apply, at, if_some, jet, query};
use crate::combinators::{constant, iden, if_else, pair, unwrap};
use crate::{Error, Expr};

const TAG: &[u8] = b"simval/sighash";

/// The outputs that a signature covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outputs {
    /// All of them: σᴸ⟨⟩.
    All = 1,
    /// None of them: σᴿ(0).
    None = 2,
    /// The one at this input's index, which must exist: σᴿ(1).
    Single = 3,
}

/// The paper's SigHashType, `(1 + 2) × 2`. It converts to that value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mode {
    /// The outputs that are covered.
    pub outputs: Outputs,
    /// Whether the other inputs are left out.
    pub anyone_can_pay: bool,
}

impl Mode {
    /// Covers every input and every output.
    pub const ALL: Self = Self { outputs: Outputs::All, anyone_can_pay: false };
    /// Covers every input and no output.
    pub const NONE: Self = Self { outputs: Outputs::None, anyone_can_pay: false };
    /// Covers every input, and the output at this input's index.
    pub const SINGLE: Self = Self { outputs: Outputs::Single, anyone_can_pay: false };

    /// Covers the same outputs, but no other input.
    #[must_use]
    pub const fn with_anyone_can_pay(self) -> Self {
        Self { anyone_can_pay: true, ..self }
    }

    /// All six modes.
    pub fn each() -> impl Iterator<Item = Self> {
        let with_all_inputs = [Self::ALL, Self::NONE, Self::SINGLE];
        with_all_inputs.into_iter().chain(with_all_inputs.map(Self::with_anyone_can_pay))
    }
}

impl From<Mode> for Value {
    fn from(Mode { outputs, anyone_can_pay }: Mode) -> Self {
        ((outputs != Outputs::All).then_some(outputs == Outputs::Single), anyone_can_pay).into()
    }
}

/// `(1 + 2) × 2 ⊢ 2^256`: the digest of the transaction for a [`Mode`]. Signers get it from
/// [`Input::sighash`](crate::Input::sighash).
pub fn sighash() -> Expr {
    let at_this_index = |name| unwrap(query("current_index") >> jet(name));
    let all_inputs = pair(pair(query("inputs_hash"), query("input_utxos_hash")), query("current_index"));
    let this_input =
        pair(pair(at_this_index("input_hash"), at_this_index("input_utxo_hash")), constant(0u32));
    let covering = |outputs: Outputs, digest| pair(constant(outputs as u8), digest);
    let not_all = if_else(
        at("L"),
        covering(Outputs::Single, at_this_index("output_hash")),
        covering(Outputs::None, constant([0; 32])),
    );

    let mut s = Scope::default();
    let inputs = s.bind(if_else(at("R"), pair(constant(1u8), this_input), pair(constant(0u8), all_inputs)));
    let outputs = s.bind(if_some(s.input("L"), not_all, covering(Outputs::All, query("outputs_hash"))));
    let fields = [
        (64, constant(sha256::Hash::hash(TAG).to_byte_array()) >> pair(iden(), iden())),
        (8, pair(query("version"), query("lock_time"))),
        (32, query("tap_env_hash")),
        (1, s.get(inputs, "L")),
        (64, s.get(inputs, "RL")),
        (4, s.get(inputs, "RR")),
        (1, s.get(outputs, "L")),
        (32, s.get(outputs, "R")),
    ];
    let absorb = |context, (bytes, field)| apply(&format!("sha_256_ctx_8_add_{bytes}"), context, field);
    s.then(fields.into_iter().fold(query("sha_256_ctx_8_init"), absorb) >> jet("sha_256_ctx_8_finalize"))
}

/// Evaluates an expression on the environment of whichever chain there is. Their digests have the same names.
macro_rules! on_chain {
    ($env:expr, $shared:ident => $result:expr) => {
        match $env.shared() {
            TransactionEnv::Bitcoin($shared) => $result,
            #[cfg(feature = "liquid")]
            TransactionEnv::Liquid($shared) => $result,
            #[allow(unreachable_patterns, reason = "another crate can turn on Liquid in the parts")]
            _ => return Err(Error::WrongChain),
        }
    };
}

pub(crate) fn native(mode: Mode, env: &InputEnv) -> Result<[u8; 32], Error> {
    let (index, common) = (env.index(), env.shared().common());
    let (input_digests, position) = if mode.anyone_can_pay {
        let own = on_chain!(env, shared => shared.input_hash(index).zip(shared.input_utxo_hash(index)));
        let inputs = common.num_inputs() as usize;
        (own.ok_or(Error::NoSuchInput { index: index as usize, inputs })?, 0)
    } else {
        (on_chain!(env, shared => (shared.inputs_hash(), shared.input_utxos_hash())), index)
    };
    let output_digest = match mode.outputs {
        Outputs::All => on_chain!(env, shared => shared.outputs_hash()),
        Outputs::None => Digest::ZERO,
        Outputs::Single => on_chain!(env, shared => shared.output_hash(index))
            .ok_or(Error::NoMatchingOutput { index: index as usize })?,
    };
    let tag = sha256::Hash::hash(TAG).to_byte_array();
    let fields: [&[u8]; 11] = [
        &tag,
        &tag,
        &common.version().to_be_bytes(),
        &common.lock_time().to_be_bytes(),
        &env.tap_env_hash().to_bytes(),
        &[mode.anyone_can_pay.into()],
        &input_digests.0.to_bytes(),
        &input_digests.1.to_bytes(),
        &position.to_be_bytes(),
        &[mode.outputs as u8],
        &output_digest.to_bytes(),
    ];
    Ok(sha256::Hash::hash(&fields.concat()).to_byte_array())
}
