//! Valid programs that are each built to turn one shortcut against simval.

use crate::assembler::{Assembler, Expr, Op, Program, unpack};
use crate::choices::{Choices, rng};
use crate::draft::Draft;
use crate::shapes::padded_to_compact;
use crate::table::Table;

/// The program that runs the expression which `build` returns, and drops its result.
fn drafted(table: Table, build: impl FnOnce(&mut Draft) -> Expr) -> Program {
    let mut draft = Draft::with_budget(table, 4_000_000);
    let expression = build(&mut draft);
    let root = silent(&mut draft.nodes, expression);
    draft.finish(root)
}

fn silent(a: &mut Assembler, expression: Expr) -> Expr {
    let unit = a.add(Op::Unit);
    a.chain(&[expression, unit])
}

/// 2^`log_times` runs on one input, with all their results.
fn doubled(a: &mut Assembler, expression: Expr, log_times: u32) -> Expr {
    (0..log_times).fold(expression, |half, _| a.add(Op::Pair(half, half)))
}

/// A value of 2^`log_bits` bits, from 9 on.
fn wide(a: &mut Assembler, log_bits: u32) -> Expr {
    let word = a.add(Op::Word(vec![true; 512]));
    doubled(a, word, log_bits - 9)
}

/// Takes any input and reads none of it. It is too large to be inlined at once, and differs from others by `mark`.
fn ignoring(a: &mut Assembler, mark: u16) -> Expr {
    let word = a.add(Op::Word(unpack(&mark.to_be_bytes())));
    let steps = [a.add(Op::Unit), (0..4).fold(word, |inner, _| a.add(Op::InjL(inner))), a.add(Op::Unit)];
    a.chain(&steps)
}

impl Table {
    /// `count` small shared expressions, each of which would get a slot for an input of 2^`log_bits` bits.
    pub fn wide_slots(self, count: u16, log_bits: u32) -> Program {
        drafted(self, |draft| wide_slots(&mut draft.nodes, count, log_bits))
    }

    /// 2^`log_calls` calls of a shared expression, each of which would copy an input of 2^`log_bits` bits.
    pub fn wide_calls(self, log_calls: u32, log_bits: u32) -> Program {
        drafted(self, |Draft { nodes: a, .. }| {
            let (value, small) = (wide(a, log_bits), ignoring(a, 0));
            let calls = doubled(a, small, log_calls);
            a.chain(&[value, calls])
        })
    }

    /// A loop that could take 2^`log_rounds` times as long as it does: all its rounds but one skip their work, which is
    /// `trees` trees of shared nodes that invite inlining.
    pub fn skipped_work(self, log_rounds: u32, trees: u16) -> Program {
        drafted(self, |Draft { nodes: a, .. }| {
            let cheap = a.add(Op::Unit);
            let work = (0..trees).fold(a.add(Op::Unit), |rest, mark| {
                let leaf = ignoring(a, mark);
                let tree = doubled(a, leaf, 6);
                a.add(Op::Pair(tree, rest))
            });
            let dear = silent(a, work);
            mostly(a, cheap, dear, log_rounds)
        })
    }

    /// A witness of 2^`log_count` optional words of 2^`log_bits` bits, whose compact bits repeat `pattern`. The run
    /// writes it 2^`log_uses` times.
    pub fn optional_words(self, log_count: u32, log_bits: u32, pattern: &[bool], log_uses: u32) -> Program {
        drafted(self, |draft| optional_words(draft, log_count, log_bits, pattern, log_uses))
    }

    /// A witness of 2^`log_count` empty optional words of 64 bits, and after it the expressions of `wide_slots`.
    pub fn witness_and_wide_slots(self, log_count: u32) -> Program {
        drafted(self, |draft| {
            let steps =
                [optional_words(draft, log_count, 6, &[false], 0), wide_slots(&mut draft.nodes, 64, 20)];
            draft.nodes.chain(&steps)
        })
    }

    /// 2^`log_calls` calls of a jet on zeros, whose results all stay in one frame.
    pub fn kept_results(self, jet: &str, log_calls: u32) -> Program {
        drafted(self, |draft| {
            let (input, jet) = (draft.drawn_witness(vec![false]), draft.nodes.jet(jet));
            let calls = doubled(&mut draft.nodes, jet, log_calls);
            draft.nodes.chain(&[input, calls])
        })
    }

    /// `depth` injections, whose bytes buy the budget for `calls` calls of a jet.
    pub fn deep_and_jets(self, depth: usize, jet: &str, calls: u64) -> Program {
        let (jets, jet) = (self.jets(), self.jets().find(jet).expect("the jet exists"));
        // Zeros and ones have shortcuts, so the input is the one whose bits change most often.
        let inputs = (0..16).map(|seed| self.jet_input(jet, &mut Choices::random(&mut rng(seed))));
        let input = inputs.max_by_key(|bits| bits.windows(2).filter(|pair| pair[0] != pair[1]).count());
        let input = padded_to_compact(jets.types(), jets.arrow(jet).source, &input.expect("there are some"));
        self.assemble(|a| {
            let (input, iden, jet) = (a.add(Op::Witness(input)), a.add(Op::Iden), a.add(Op::Jet(jet)));
            let call = silent(a, jet);
            let steps = [a.add(Op::Pair(iden, call)), a.add(Op::Take(iden))];
            let round = a.chain(&steps);
            let steps = [input, a.repeat(round, calls)];
            let nested = (0..depth).fold(a.chain(&steps), |inner, level| {
                a.add(if level % 3 == 0 { Op::InjL(inner) } else { Op::InjR(inner) })
            });
            silent(a, nested)
        })
    }
}

/// One shared `case` on any input, which runs `dear` once and `cheap` 2^`log_times` times.
fn mostly(a: &mut Assembler, cheap: Expr, dear: Expr, log_times: u32) -> Expr {
    let arms = [dear, cheap].map(|arm| a.add(Op::Drop(arm)));
    let case = a.add(Op::Case(arms[0], arms[1]));
    // The tags come from a jet, so that the compiler does not know them.
    let (high, low) = (a.jet("high_1"), a.jet("low_1"));
    let [once, often] = [low, high].map(|tag| {
        let (unit, iden) = (a.add(Op::Unit), a.add(Op::Iden));
        let tag = a.chain(&[unit, tag]);
        let tagged = a.add(Op::Pair(tag, iden));
        a.chain(&[tagged, case])
    });
    let often = doubled(a, often, log_times);
    a.add(Op::Pair(once, often))
}

fn wide_slots(a: &mut Assembler, count: u16, log_bits: u32) -> Expr {
    let (value, unit) = (wide(a, log_bits), a.add(Op::Unit));
    // A long run makes compiling look worth while.
    let busy = doubled(a, unit, (128 * u32::from(count)).ilog2());
    let readers = (0..count).fold(busy, |rest, mark| {
        let small = ignoring(a, mark);
        let twice = doubled(a, small, 1);
        a.add(Op::Pair(twice, rest))
    });
    a.chain(&[value, readers])
}

fn optional_words(draft: &mut Draft, log_count: u32, log_bits: u32, pattern: &[bool], log_uses: u32) -> Expr {
    let witness = draft.drawn_witness(pattern.to_vec());
    let a = &mut draft.nodes;
    let word = a.add(Op::Word(vec![false; 1 << log_bits]));
    let present = a.add(Op::InjR(word));
    // One reader of a model and of the witness gives them one type.
    let (model, reader) = (doubled(a, present, log_count), a.add(Op::Unit));
    let [model, read] = [model, witness].map(|value| a.chain(&[value, reader]));
    let uses = a.repeat(read, 1 << log_uses);
    a.chain(&[model, uses])
}
