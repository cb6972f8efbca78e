//! A jet's cost is fixed, so its time must not grow with the transaction.

use std::hint::black_box;
use std::time::{Duration, Instant};

use simval_consensus::ScriptSigs;
use simval_jets::{Context, VALUE_WORDS_MAX};
use simval_testkit::liquid::{Case, Field, Input, TxOut, blinded_output, explicit_output};
use simval_testkit::{ELEMENTS_JETS, Table};

/// All that a jet could pass over is `size` times as large, or as many. Index 0 names a large input and output.
fn transaction(size: u64) -> Case {
    let (input, large) = (Input::pay_to_key(0).issuing(1), vec![0x50; 64 * size as usize]);
    let mut case = Case::new(std::iter::repeat_n(input, size as usize));
    case.transaction.inputs[0].stack.push(large.clone());
    let issuance = case.transaction.inputs[0].issuance.as_mut().expect("it issues");
    issuance.amounts[0] = issuance.amounts[1].clone();
    case.transaction.inputs[0].issuance_proofs = [large.clone(), large.clone()];
    let null_data = [&[0x6a][..], &large].concat();
    let first =
        TxOut { surjection_proof: large.clone(), range_proof: large, ..blinded_output(&null_data, 0) };
    let fee = |number: u64| TxOut {
        asset: Field::prefixed(1, &number.to_be_bytes().repeat(4)),
        ..explicit_output(1, &[])
    };
    case.transaction.outputs = [first].into_iter().chain((0..size).map(fee)).collect();
    case
}

/// The best time of 1,000 calls of each jet on zeros. The best turn is not the first, which may fill in a digest.
fn times(case: &Case) -> Vec<Duration> {
    let (table, input, mut output) = (Table::Liquid.jets(), [0; VALUE_WORDS_MAX], [0; VALUE_WORDS_MAX]);
    case.serialised().with_env(0, ScriptSigs::Empty, |env| {
        let mut context = Context::new(env).expect("there is memory");
        let best = |&jet| {
            let [given, made] =
                [table.arrow(jet).source, table.arrow(jet).target].map(|ty| table.types().size(ty).words());
            let turn = |_| {
                let start = Instant::now();
                (0..1000).for_each(|_| {
                    _ = black_box(context.call(jet, black_box(&input[..given]), &mut output[..made]))
                });
                start.elapsed()
            };
            (0..9).map(turn).min().expect("there are turns")
        };
        ELEMENTS_JETS.iter().map(best).collect()
    })
}

/// For every Elements jet, the time of 1,000 calls in a small transaction and in one 4,000 times as large; the
/// greatest growth first.
pub fn jet_growth() -> Vec<(String, [Duration; 2])> {
    let [small, large] = [1, 4000].map(|size| times(&transaction(size)));
    let names = ELEMENTS_JETS.iter().map(|&jet| Table::Liquid.jets().spec(jet).name.to_owned());
    let mut all: Vec<_> = names.zip(std::iter::zip(small, large).map(<[Duration; 2]>::from)).collect();
    all.sort_by(|(_, a), (_, b)| b[1].div_duration_f64(b[0]).total_cmp(&a[1].div_duration_f64(a[0])));
    all
}
