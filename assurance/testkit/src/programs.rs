//! Programs of fixed shapes, for rules and workloads.

use bitcoin::hashes::{Hash, sha256};
use simval_language::JetId;

use crate::assembler::{Assembler, Expr, Op, Program, unpack};
use crate::keys::{public_key, seeded_bytes, signature};
use crate::shapes::padded_to_compact;
use crate::table::Table;

impl Table {
    /// Assembles the expression that `build` returns.
    pub fn assemble(self, build: impl FnOnce(&mut Assembler) -> Expr) -> Program {
        let mut assembler = Assembler::new(self);
        let root = build(&mut assembler);
        assembler.encode(root)
    }

    /// Demands a BIP-340 signature of `sig_all_hash`. The witness is left zero.
    pub fn pay_to_key(self, key: [u8; 32]) -> Program {
        self.assemble(|a| {
            let (key, message, signature) =
                (a.add(Op::Word(unpack(&key))), a.jet("sig_all_hash"), a.add(Op::Witness(vec![false; 512])));
            let signed = a.add(Op::Pair(key, message));
            let steps = [a.add(Op::Pair(signed, signature)), a.jet("bip_0340_verify")];
            a.chain(&steps)
        })
    }

    /// Passes only if the jet of this name gives, from nothing, the digest that the witness holds. That is left zero.
    pub fn digest_check(self, jet: &str) -> Program {
        self.assemble(|a| {
            let (digest, expected) = (a.jet(jet), a.add(Op::Witness(vec![false; 256])));
            let steps = [a.add(Op::Pair(digest, expected)), a.jet("eq_256"), a.jet("verify")];
            a.chain(&steps)
        })
    }

    /// Runs a jet `times` times on each of some distinct padded inputs, and drops the results.
    pub fn jet_calls(self, jet: JetId, inputs: &[Vec<bool>], times: u64) -> Program {
        let table = self.jets();
        let arrow = table.arrow(jet);
        self.assemble(|a| {
            let mut call = a.add(Op::Jet(jet));
            if table.types().size(arrow.target).0 > 0 {
                let unit = a.add(Op::Unit);
                call = a.chain(&[call, unit]);
            }
            // Two calls on one input, with one result, so that little but the jet is paid for.
            let mut step = call;
            for _ in 0..times.ilog2() {
                step = a.add(Op::Pair(step, step));
            }
            if times > 1 {
                let unit = a.add(Op::Unit);
                step = a.chain(&[step, unit]);
            }
            let fed = |input: &Vec<bool>| {
                let witness = a.add(Op::Witness(padded_to_compact(table.types(), arrow.source, input)));
                a.chain(&[witness, step])
            };
            let all: Vec<_> = inputs.iter().map(fed).collect();
            a.chain(&all)
        })
    }
}

/// [`Table::assemble`] for Bitcoin.
pub fn assemble(build: impl FnOnce(&mut Assembler) -> Expr) -> Program {
    Table::Bitcoin.assemble(build)
}

/// [`Table::pay_to_key`] for Bitcoin.
pub fn pay_to_key(key: [u8; 32]) -> Program {
    Table::Bitcoin.pay_to_key(key)
}

/// [`Table::jet_calls`] for Bitcoin.
pub fn jet_calls(jet: JetId, inputs: &[Vec<bool>], times: u64) -> Program {
    Table::Bitcoin.jet_calls(jet, inputs, times)
}

/// The word of 2^`log_bits` zeros, made by doubling one bit.
fn wide_value(a: &mut Assembler, log_bits: u32) -> Expr {
    let bit = a.add(Op::Word(vec![false]));
    (0..log_bits).fold(bit, |half, _| a.add(Op::Pair(half, half)))
}

/// Passes a word of 2^`log_bits` bits down a chain of `copies` frames, each of which is dead once the next is full.
pub fn wide_copies(log_bits: u32, copies: usize) -> Program {
    assemble(|a| {
        let (value, iden, unit) = (wide_value(a, log_bits), a.add(Op::Iden), a.add(Op::Unit));
        let rest = (0..copies).fold(unit, |rest, _| a.add(Op::Comp(iden, rest)));
        a.chain(&[value, rest])
    })
}

/// `depth` injections around a witness: as many nodes as a block can hold, each with a type of its own to hash twice.
pub fn deep(depth: usize) -> Program {
    assemble(|a| {
        let witness = a.add(Op::Witness(vec![]));
        let value = (0..depth).fold(witness, |inner, level| {
            a.add(if level % 3 == 0 { Op::InjL(inner) } else { Op::InjR(inner) })
        });
        let unit = a.add(Op::Unit);
        a.chain(&[value, unit])
    })
}

/// Demands the 32 bytes that the seed chooses, by their SHA-256 hash.
pub fn hash_lock(seed: u64) -> Program {
    let preimage = seeded_bytes("preimage", seed);
    assemble(|a| {
        let operands = Op::Pair(a.jet("sha_256_ctx_8_init"), a.add(Op::Witness(unpack(&preimage))));
        let steps = [a.add(operands), a.jet("sha_256_ctx_8_add_32"), a.jet("sha_256_ctx_8_finalize")];
        let operands =
            Op::Pair(a.chain(&steps), a.add(Op::Word(unpack(sha256::Hash::hash(&preimage).as_ref()))));
        let steps = [a.add(operands), a.jet("eq_256"), a.jet("verify")];
        a.chain(&steps)
    })
}

/// A balanced tree over `leaves` distinct 32-bit words: many nodes, each run once.
pub fn wide_tree(leaves: u32) -> Program {
    tree_of(leaves, Op::Word)
}

/// The same over witnesses. The nodes of a level have one CMR, so only their identity roots tell them apart.
pub fn witness_tree(leaves: u32) -> Program {
    tree_of(leaves, Op::Witness)
}

fn tree_of(leaves: u32, leaf_of: fn(Vec<bool>) -> Op) -> Program {
    assemble(|a| {
        let (xor, unit) = (a.jet("xor_32"), a.add(Op::Unit));
        let mut level: Vec<_> = (0..leaves).map(|leaf| a.add(leaf_of(unpack(&leaf.to_be_bytes())))).collect();
        while level.len() > 1 {
            let join = |pair: &[Expr]| match *pair {
                [s, t] => {
                    let both = a.add(Op::Pair(s, t));
                    a.chain(&[both, xor])
                }
                _ => pair[0],
            };
            level = level.chunks(2).map(join).collect();
        }
        a.chain(&[level[0], unit])
    })
}

/// Steps a 64-bit generator `rounds` times, and branches on its top bit, which no predictor can follow.
pub fn branching_loop(rounds: u64, seed: u64) -> Program {
    assemble(|a| {
        let word = |a: &mut Assembler, value: u64| a.add(Op::Word(unpack(&value.to_be_bytes())));
        let (iden, unit, factor) = (a.add(Op::Iden), a.add(Op::Unit), word(a, 0x5851_f42d_4c95_7f2d));
        let factor = a.chain(&[unit, factor]);
        let low_half = a.add(Op::Drop(iden));
        let steps = [a.add(Op::Pair(iden, factor)), a.jet("multiply_64"), low_half];
        let product = a.chain(&steps);
        let (top_bit, complement) = (a.jet("leftmost_64_1"), a.jet("complement_64"));
        let arms = [a.add(Op::Drop(iden)), a.add(Op::Drop(complement))];
        let steps = [product, a.add(Op::Pair(top_bit, iden)), a.add(Op::Case(arms[0], arms[1]))];
        let round = a.chain(&steps);
        let steps = [word(a, seed | 1), a.repeat(round, rounds), unit];
        a.chain(&steps)
    })
}

/// Verifies a signature for each seed, all with keys and messages of their own, so that a batch can merge nothing.
pub fn signatures(seeds: std::ops::Range<u64>) -> Program {
    let signed = |seed: u64| {
        let message = seeded_bytes("key", !seed);
        unpack(&[&public_key(seed)[..], &message, &signature(message, seed)].concat())
    };
    jet_calls(
        simval_jets::bitcoin::jets().find("bip_0340_verify").expect("the jet exists"),
        &seeds.map(signed).collect::<Vec<_>>(),
        1,
    )
}
