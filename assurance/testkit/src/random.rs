//! Generated programs, most of them valid, and damage to programs.
//!
//! A program takes a state from its witness and steps it, once or in a loop. What simval computes for the last state
//! is then written into the program as a demand, so the oracle accepts it only if it computes the same.

use rand::Rng as _;

use crate::assembler::{Assembler, Expr, Op, Program, unpack};
use crate::checksum::Checksums;
use crate::choices::{Choices, Rng};
use crate::grower::{Grower, Reach};
use crate::shapes::{Shape, Ty, product};
use crate::table::Table;

/// A loop of [`chosen_program`] gets no more rounds than fit in about this many steps.
const LOOP_STEPS_MAX: u64 = 20_000;

/// [`Table::random_program`] for Bitcoin.
pub fn random_program(rng: &mut Rng) -> Program {
    Table::Bitcoin.random_program(rng)
}

/// [`Table::chosen_program`] for Bitcoin.
pub fn chosen_program(choices: &mut Choices) -> Program {
    Table::Bitcoin.chosen_program(choices)
}

impl Table {
    /// A well-typed program of combinators and cheap jets. About half loop, and so are compiled to flat code.
    ///
    /// Its result goes into `case` nodes that run once, which pruning turns into assertions.
    pub fn random_program(self, rng: &mut Rng) -> Program {
        self.program_with_rounds(rng, |rng| if rng.random() { 1 } else { rng.random_range(60..400) })
    }

    /// One of those that do not loop.
    pub fn random_program_without_loops(self, rng: &mut Rng) -> Program {
        self.program_with_rounds(rng, |_| 1)
    }

    fn program_with_rounds(self, rng: &mut Rng, rounds: fn(&mut Rng) -> u64) -> Program {
        let choices = &mut Choices::random(rng);
        let mut grower = Grower::new(choices, Reach::Common, self);
        let (state, fuel) = (product(&grower.ty(2), &grower.ty(2)), rng.random_range(1..6));
        let rounds = rounds(rng);
        let (start, step) = (grower.witness(&state), grower.expr(&state, &state, fuel));
        let steps = [start, grower.draft.nodes.repeat(step, rounds), grower.sink(&state, 6)];
        let (root, mut draft) = (grower.draft.nodes.chain(&steps), grower.draft);
        draft.share(root);
        draft.prune(root, None);
        draft.nodes.encode(root)
    }

    /// A program that may use any jet, and mostly ends by verifying a checksum of its whole state.
    ///
    /// Some are left unpruned or unshared, and some get a node that was grown from no type.
    pub fn chosen_program(self, choices: &mut Choices) -> Program {
        let [flaw, fuel, tally] = [32, 5, 4].map(|end| choices.below(end));
        let rounds = choices.pick(&[0, 0, 0, 0, 32, 128, 128, 1024]);
        let rounds = (rounds / 2 + choices.below(rounds / 2 + 1)) as u64;
        let (mut grower, mut checksums) = (Grower::new(choices, Reach::Full, self), Checksums::default());

        // The state starts with a word that changes in each round, so that branches go both ways.
        let (word, rest): (Ty, _) = (Shape::Word(6).into(), product(&grower.ty(2), &grower.ty(1)));
        let state = product(&word, &rest);
        let next = grower.expr(&state, &rest, 1 + fuel as u32);
        let tick = if tally == 1 {
            checksums.of(&state, &mut grower.draft.nodes)
        } else {
            let paired = Op::Pair(grower.add(Op::Iden), grower.add(Op::Unit));
            let steps = [
                grower.add(paired),
                checksums.of(&product(&word, &Shape::Unit.into()), &mut grower.draft.nodes),
            ];
            let mixed = grower.draft.nodes.chain(&steps);
            grower.add(Op::Take(mixed))
        };
        let step = grower.add(Op::Pair(tick, next));
        let rounds = rounds.min(LOOP_STEPS_MAX / most_steps(&grower.draft.nodes)).max(1);
        let mut steps = vec![grower.witness(&state), grower.draft.nodes.repeat(step, rounds)];

        // A checksum fixes every type. A sink leaves them open, so that inference decides.
        let expected = (tally != 2).then(|| grower.draft.witness(&word, unpack(b"expected")));
        if let Some(expected) = expected {
            let nodes = &mut grower.draft.nodes;
            let both = Op::Pair(checksums.of(&state, nodes), expected);
            steps.extend([nodes.add(both), nodes.jet("eq_64"), nodes.jet("verify")]);
        } else {
            steps.push(grower.sink(&state, 6));
        }
        let (root, mut draft) = (grower.draft.nodes.chain(&steps), grower.draft);
        if (1..5).contains(&flaw) {
            graft(&mut draft.nodes, root, choices);
        }
        draft.share(root);
        if flaw != 5 {
            draft.prune(root, expected);
        }
        if flaw == 6 {
            unshare(&mut draft.nodes, root, choices);
        }
        draft.nodes.encode(root)
    }
}

/// About how many steps of a machine the last node can take as long as.
fn most_steps(nodes: &Assembler) -> u64 {
    let mut steps = Vec::<u64>::new();
    for op in &nodes.ops {
        steps.push(match *op {
            Op::Jet(jet) => 1 + u64::from(nodes.table.jets().spec(jet).cost.0) / 100,
            Op::Case(s, t) => 1 + steps[s].max(steps[t]),
            _ => op.children().fold(1, |sum, child| sum.saturating_add(steps[child])),
        });
    }
    steps[steps.len() - 1]
}

/// Replaces a node with any other over the nodes before it.
fn graft(nodes: &mut Assembler, root: Expr, choices: &mut Choices) {
    let order = nodes.order(root);
    let place = 1 + choices.below(order.len() - 1);
    let [s, t] = [(); 2].map(|()| {
        let reach = choices.pick(&[3, place]).min(place);
        order[place - 1 - choices.below(reach)]
    });
    let binary = [Op::Comp, Op::Case, Op::Pair, Op::Disconnect].map(|op| op(s, t));
    let unary = [Op::InjL, Op::InjR, Op::Take, Op::Drop].map(|op| op(s));
    let leaves = [Op::Iden, Op::Unit, Op::Witness(vec![]), Op::Hidden([7; 32])];
    nodes.ops[order[place]] = choices.pick(&[binary, unary, leaves].concat());
}

/// Gives a node a copy of its first child.
fn unshare(nodes: &mut Assembler, root: Expr, choices: &mut Choices) {
    let (parent, copy) = (choices.pick(&nodes.order(root)), nodes.ops.len());
    if let [Some(child), _] = nodes.ops[parent].children_mut() {
        let original = std::mem::replace(child, copy);
        nodes.add(nodes.ops[original].clone());
    }
}

/// The program with one small fault in its code or its witness.
pub fn damage(program: &Program, rng: &mut Rng) -> Program {
    let mut damaged = program.clone();
    let bytes = if rng.random_bool(0.7) { &mut damaged.code } else { &mut damaged.witness };
    let at = rng.random_range(0..bytes.len().max(1));
    match rng.random_range(0..12) {
        _ if bytes.is_empty() => bytes.push(rng.random()),
        0 => bytes.truncate(at),
        1 => bytes.push(0),
        2 => *bytes.last_mut().expect("there are bytes") ^= 1,
        3 => bytes[at] = rng.random(),
        _ => bytes[at] ^= 1 << rng.random_range(0..8),
    }
    damaged
}
