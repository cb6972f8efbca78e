//! SHA-256's compression function (FIPS 180-4), from core combinators.

use std::array;

use simval_platform::Digest;
use simval_reference::Width;

use super::arithmetic::add;
use super::logic::{ch, maj, xor_xor};
use super::notation::{Scope, at, element, tuple};
use crate::Expr;
use crate::combinators::{drop_, iden, pair, scribe, take};

const ROUNDS: usize = 64;

/// `2^256 × 2^512 ⊢ 2^256`: from a chaining value and a block to the next chaining value.
pub fn block() -> Expr {
    let words = Words::new();
    // The state is the eight working variables, and the next sixteen words of the message schedule.
    let (scheduling, coasting) = (words.round(words.next_scheduled()), words.round(element(0, 16)));
    let rounds = round_constants().enumerate().map(|(index, constant)| {
        pair(scribe(constant), iden())
            >> if index < ROUNDS - 16 { scheduling.clone() } else { coasting.clone() }
    });
    let rounds = rounds.reduce(|earlier, next| earlier >> next).expect("there are 64 rounds");
    let feed_forward: [Expr; 8] = array::from_fn(|i| words.sum([take(element(i, 8)), drop_(element(i, 8))]));
    pair(at("L"), rounds >> at("L")) >> tuple(&feed_forward)
}

/// `2^256 ⊢ 2^256`: the hash of a 32-byte message.
pub fn of_32_bytes() -> Expr {
    pair(scribe(Digest::INITIAL.to_bytes()), pair(iden(), scribe(padding(256)))) >> block()
}

/// What follows a message of `bits` bits that ends in the middle of a block.
pub(super) fn padding(bits: u16) -> [u8; 32] {
    let mut padding = [0; 32];
    padding[0] = 0x80;
    padding[30..].copy_from_slice(&bits.to_be_bytes());
    padding
}

/// The first 32 bits of the fractional parts of the cube roots of the first 64 primes.
fn round_constants() -> impl Iterator<Item = u32> {
    let primes = (2u128..).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
    primes.take(ROUNDS).map(|prime| {
        let keep_if_fits = |root: u128, bit: u32| {
            if (root | 1 << bit).pow(3) <= prime << 96 { root | 1 << bit } else { root }
        };
        (0..36u32).rev().fold(0, keep_if_fits) as u32
    })
}

/// The operations on 32-bit words that are used many times, built once.
struct Words {
    add: Expr,
    xor_xor: Expr,
}

impl Words {
    fn new() -> Self {
        Self { add: add(Width::W32) >> at("R"), xor_xor: xor_xor(Width::W32) }
    }

    fn sum<const N: usize>(&self, terms: [Expr; N]) -> Expr {
        terms
            .into_iter()
            .reduce(|sum, term| pair(sum, term) >> self.add.clone())
            .expect("no sum here is empty")
    }

    /// The four functions that the standard calls Σ and σ.
    fn sigma(&self, [x, y, z]: [Expr; 3]) -> Expr {
        pair(x, pair(y, z)) >> self.xor_xor.clone()
    }

    /// From sixteen words of the schedule to the one after them.
    fn next_scheduled(&self) -> Expr {
        let w = |index| element(index, 16);
        let sigma_0 = self.sigma([rotate(7), rotate(18), shift(3)]);
        let sigma_1 = self.sigma([rotate(17), rotate(19), shift(10)]);
        self.sum([w(0), w(1) >> sigma_0, w(9), w(14) >> sigma_1])
    }

    /// From a round constant and the state to the next state, whose schedule ends in `incoming`.
    fn round(&self, incoming: Expr) -> Expr {
        let variable = |s: &Scope, index| s.input("RL") >> element(index, 8);
        let three = |first| pair(element(first, 8), pair(element(first + 1, 8), element(first + 2, 8)));
        let mut s = Scope::default();
        let t1 = s.bind(self.sum([
            variable(&s, 7),
            variable(&s, 4) >> self.sigma([6, 11, 25].map(rotate)),
            s.input("RL") >> three(4) >> ch(Width::W32),
            s.input("L"),
            s.input("RRLLLL"),
        ]));
        let variables: [Expr; 8] = array::from_fn(|index| match index {
            0 => self.sum([
                s.get(t1, ""),
                variable(&s, 0) >> self.sigma([2, 13, 22].map(rotate)),
                s.input("RL") >> three(0) >> maj(Width::W32),
            ]),
            4 => self.sum([variable(&s, 3), s.get(t1, "")]),
            _ => variable(&s, index - 1),
        });
        let schedule: Vec<Expr> = (1..16).map(|index| element(index, 16)).chain([incoming]).collect();
        s.then(pair(tuple(&variables), s.input("RR") >> tuple(&schedule)))
    }
}

/// Rotates a word to the right.
fn rotate(distance: usize) -> Expr {
    gather(&array::from_fn::<_, 32, _>(|index| Some((index + 32 - distance) % 32)), 0, 32)
}

/// Shifts a word to the right.
fn shift(distance: usize) -> Expr {
    gather(&array::from_fn::<_, 32, _>(|index| index.checked_sub(distance)), 0, 32)
}

/// The word of the bits at `sources`, with 0 for `None`, from an input that holds `len` bits from `start` on.
fn gather(sources: &[Option<usize>], start: usize, len: usize) -> Expr {
    let middle = start + len / 2;
    let all =
        |holds: fn(&usize, &usize) -> bool| sources.iter().flatten().all(|source| holds(source, &middle));
    match sources {
        [None] => scribe(false),
        _ if sources.iter().copied().eq((start..start + len).map(Some)) => iden(),
        _ if len > sources.len() && all(usize::lt) => take(gather(sources, start, len / 2)),
        _ if len > sources.len() && all(usize::ge) => drop_(gather(sources, middle, len / 2)),
        _ => {
            let (high, low) = sources.split_at(sources.len() / 2);
            pair(gather(high, start, len), gather(low, start, len))
        }
    }
}
