//! Spends on Liquid that are valid only if a jet gives exactly what the oracle's gives.

use std::sync::LazyLock;

use simval_language::JetId;

use crate::assembler::{Expr, Op, Program, pack, unpack};
use crate::choices::{Choices, rng};
use crate::draft::Draft;
use crate::liquid::{Case, Input, chosen_case};
use crate::random::damage;
use crate::shapes::{Shape, Ty, shape_of};
use crate::table::Table;

/// The jets that only Liquid has in this form: those of Elements.
pub static ELEMENTS_JETS: LazyLock<Vec<JetId>> = LazyLock::new(|| {
    let table = Table::Liquid.jets();
    table.ids().filter(|&jet| table.spec(jet).path[0] == 1).collect()
});

/// The index of an input, and the jet that its program calls, with a padded value.
pub type Observation = (usize, JetId, Vec<bool>);

impl Case {
    /// Gives each of these Simplicity spends a program that demands the oracle's output of its jet. Where that jet
    /// fails, so does the program.
    pub fn observe(&mut self, observations: &[Observation]) {
        // The first round fixes the leaves, which jets can see. The second changes only witness values.
        for _ in 0..2 {
            let programs = self.checks(observations);
            for (&(index, ..), program) in observations.iter().zip(programs) {
                let new = Input::new(&program, index as u64);
                let input = &mut self.transaction.inputs[index];
                input.stack[..4].clone_from_slice(&new.input.stack[..4]);
                *(if input.is_pegin { &mut input.pegin_witness[3] } else { &mut self.spent[index].script }) =
                    new.spent.script;
            }
        }
    }

    /// Programs that demand what the oracle's jets give under the leaves that the transaction has now.
    pub fn checks(&self, observations: &[Observation]) -> Vec<Program> {
        let (judge, table) = (self.judge(), Table::Liquid.jets());
        let check = |(index, jet, input): &Observation| {
            let (code, bits) =
                (pack(&Table::Liquid.jet_code(*jet)), table.types().size(table.arrow(*jet).target).bits());
            jet_check(*jet, input, &judge.run_jet(&code, input, bits, *index).unwrap_or(vec![false; bits]))
        };
        observations.iter().map(check).collect()
    }

    /// A [chosen](chosen_case) transaction of up to four inputs, of which most observe a jet or are signed. Some are
    /// then broken.
    pub fn chosen(choices: &mut Choices) -> Self {
        let kinds: Vec<_> = (0..1 + choices.below(4)).map(|_| choices.below(12)).collect();
        let inputs: Vec<_> = (0..)
            .zip(&kinds)
            .map(|(seed, kind)| match kind {
                1 => Input::ordinary(seed),
                2 => Input::pay_to_key(seed),
                _ => Input::committing_to(&[0; 32], &Program::default(), seed),
            })
            .collect();
        let mut case = chosen_case(inputs, choices);
        let observers = (0..kinds.len()).filter(|&index| !matches!(kinds[index], 1 | 2));
        let observations = observers.map(|index| {
            let jet = choices.pick(&ELEMENTS_JETS);
            (index, jet, case.aimed_input(jet, choices))
        });
        case.observe(&observations.collect::<Vec<_>>());
        case.sign((0..kinds.len()).filter(|&index| kinds[index] == 2).map(|index| (index, index as u64)));
        if choices.one_in(3) {
            case.spoil(choices);
        }
        case
    }

    /// An input for one of Liquid's jets that mostly names something which this transaction has.
    pub fn aimed_input(&self, jet: JetId, choices: &mut Choices) -> Vec<bool> {
        let (mut input, outputs) = (Table::Liquid.jet_input(jet, choices), &self.transaction.outputs);
        let mut index = |end: usize| unpack(&(choices.below(end + 1) as u32).to_be_bytes());
        let aimed = match Table::Liquid.jets().spec(jet).name {
            "output_null_datum" => [index(outputs.len()), index(3)].concat(),
            "tappath" => index(2).split_off(24),
            "total_fee" if !outputs.is_empty() => unpack(&outputs[choices.below(outputs.len())].asset.0[1..]),
            name if name.starts_with("output_") => index(outputs.len()),
            _ => index(self.spent.len()),
        };
        if aimed.len() == input.len() && !choices.one_in(6) {
            input = aimed;
        }
        input
    }

    /// Breaks one rule of one input, or changes something that it may have observed.
    fn spoil(&mut self, choices: &mut Choices) {
        let index = choices.below(self.spent.len());
        let input = &mut self.transaction.inputs[index];
        let (item, bit) = (choices.below(input.stack.len()), 1 << choices.below(8));
        match choices.below(10) {
            0 => input.script_sig = vec![choices.byte()],
            1 => drop(input.stack.remove(item)),
            2 => input.stack.insert(item, choices.pick(&[vec![], vec![0], vec![0x50], vec![0xbe; 33]])),
            3 => input.stack[item].extend(choices.pick(&[vec![0], vec![0; 32]])),
            4 => input.stack[item].iter_mut().take(1).for_each(|byte| *byte ^= bit),
            5 => input.stack[item].iter_mut().rev().take(1).for_each(|byte| *byte ^= bit),
            6 => input.sequence ^= u32::from(bit),
            7 => self.spent[index].script.truncate(33),
            _ if input.stack.len() >= 4 => {
                let program = Program { code: input.stack[1].clone(), witness: input.stack[0].clone() };
                let Program { code, witness } = damage(&program, &mut rng(choices.byte().into()));
                input.stack[..2].clone_from_slice(&[witness, code]);
            }
            _ => input.stack.clear(),
        }
    }
}

/// Both values are padded, and lie in the witness. Only the tags of `output` enter the CMR.
fn jet_check(jet: JetId, input: &[bool], output: &[bool]) -> Program {
    let (table, mut draft) = (Table::Liquid.jets(), Draft::new(Table::Liquid));
    let [source, target] =
        [table.arrow(jet).source, table.arrow(jet).target].map(|id| shape_of(table.types(), id));
    let steps = [
        draft.witness(&source, input.to_vec()),
        draft.nodes.add(Op::Jet(jet)),
        demand(&mut draft, &target, output),
    ];
    let root = draft.nodes.chain(&steps);
    draft.share(root);
    draft.nodes.encode(root)
}

/// An expression from `ty` to nothing that fails on all but one value.
fn demand(draft: &mut Draft, ty: &Ty, padded: &[bool]) -> Expr {
    let steps = match (&**ty, ty.unfold()) {
        (Shape::Word(log @ (0 | 3..=6 | 8)), _) => {
            let both = Op::Pair(draft.nodes.add(Op::Iden), draft.witness(ty, padded.to_vec()));
            vec![
                draft.nodes.add(both),
                draft.nodes.jet(&format!("eq_{}", 1 << log)),
                draft.nodes.jet("verify"),
            ]
        }
        (_, Shape::Product(a, b)) => {
            let (first, second) = padded.split_at(a.size());
            let [first, second] = [Op::Take(demand(draft, &a, first)), Op::Drop(demand(draft, &b, second))]
                .map(|op| draft.nodes.add(op));
            [Op::Pair(first, second), Op::Unit].map(|op| draft.nodes.add(op)).into()
        }
        (_, Shape::Sum(a, b)) => {
            let side = if padded[0] { b } else { a };
            let arm = Op::Take(demand(draft, &side, &padded[padded.len() - side.size()..]));
            let [arm, hidden, iden, unit] =
                [arm, Op::Hidden([7; 32]), Op::Iden, Op::Unit].map(|op| draft.nodes.add(op));
            let assertion = if padded[0] { Op::Case(hidden, arm) } else { Op::Case(arm, hidden) };
            [Op::Pair(iden, unit), assertion].map(|op| draft.nodes.add(op)).into()
        }
        _ => vec![draft.nodes.add(Op::Unit)],
    };
    draft.nodes.chain(&steps)
}
