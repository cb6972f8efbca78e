//! The kinds of transaction that a block is mixed from.

use std::str::FromStr;

use bitcoin::{OutPoint, Script, TxOut, Weight};
use clap::ValueEnum;
use simval_testkit::{Case, Input, programs, random_program, rng};

/// Each transaction has this many seeds to itself.
pub const SEEDS_PER_TRANSACTION: u64 = 64;

#[derive(Clone, Copy, ValueEnum)]
pub enum Kind {
    PayToKey,
    Sweep,
    Signatures,
    Loop,
    Random,
    Ordinary,
}

/// A kind, and its part of each block's weight.
#[derive(Clone, Copy)]
pub struct Share {
    pub kind: Kind,
    pub parts: u16,
}

/// A transaction whose inputs have no coins yet.
pub struct Draft {
    pub case: Case,
    /// The seed of each input that needs a signature.
    pub signers: Vec<u64>,
}

impl FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, parts) = text.split_once('=').unwrap_or((text, "1"));
        let parts = parts.parse().ok().filter(|&parts| parts > 0);
        Ok(Self {
            kind: Kind::from_str(name, false)
                .map_err(|_| format!("`{name}` is no kind; --help lists them"))?,
            parts: parts.ok_or(format!("the parts of `{name}` must be a number from 1 to 65535"))?,
        })
    }
}

impl Kind {
    pub fn draft(self, seed: u64) -> Draft {
        let signed = |count| Draft {
            case: Case::new((seed..seed + count).map(Input::pay_to_key)),
            signers: (seed..seed + count).collect(),
        };
        let unsigned = |input| Draft { case: Case::new([input]), signers: Vec::new() };
        match self {
            Self::PayToKey => signed(1),
            Self::Sweep => signed(50),
            Self::Signatures => unsigned(Input::new(&programs::signatures(seed..seed + 3), seed)),
            Self::Loop => unsigned(Input::new(&programs::branching_loop(1000, seed), seed)),
            Self::Random => unsigned(small_random_spend(seed)),
            Self::Ordinary => unsigned(open_input(OutPoint::null())),
        }
    }
}

/// Whether libsimplicity finds no fault in a transaction.
pub fn is_valid(case: &Case) -> bool {
    let answers = simval_oracle::verify(&case.transaction, &case.spent, false);
    answers.iter().all(|answer| ["OK", "NOT_SIMPLICITY"].contains(&answer.name))
}

fn small_random_spend(seed: u64) -> Input {
    let mut rng = rng(seed);
    loop {
        let input = Input::new(&random_program(&mut rng), seed);
        let case = Case::new([input.clone()]);
        if case.transaction.weight() < Weight::from_wu(20_000) && is_valid(&case) {
            return input;
        }
    }
}

/// A spend of a witness script that anyone can satisfy.
pub fn open_input(outpoint: OutPoint) -> Input {
    const OP_TRUE: [u8; 1] = [0x51];
    let spent = TxOut { script_pubkey: Script::from_bytes(&OP_TRUE).to_p2wsh(), ..TxOut::NULL };
    Input { stack: vec![OP_TRUE.to_vec()], spent, outpoint }
}
