use std::collections::HashMap;

use bitcoin::{Block, Network, OutPoint, TxOut};
use simval_consensus::{BlockOptions, BlockReport, InputPosition, Undecided, verify_block};
use simval_testkit::{Case, Input};

fn check(cases: &[&Case], known: &[&Case], height: u32, options: &BlockOptions) -> BlockReport {
    let mut block: Block = bitcoin::constants::genesis_block(Network::Regtest);
    block.txdata.extend(cases.iter().map(|case| case.transaction.clone()));
    let outpoints = |case: &Case| {
        Vec::from_iter(
            case.transaction.input.iter().map(|input| input.previous_output).zip(case.spent.clone()),
        )
    };
    let outputs: HashMap<OutPoint, TxOut> = known.iter().flat_map(|case| outpoints(case)).collect();
    verify_block(&block, height, |outpoint| outputs.get(outpoint).cloned(), options)
}

#[test]
fn outputs_are_found_earlier_in_the_block_and_never_later() {
    let (mut parent, mut input) = (Case::new([Input::pay_to_key(1)]), Input::pay_to_key(2));
    parent.transaction.output = vec![input.spent.clone()];
    parent.sign([(0, 1)]);
    input.outpoint = OutPoint::new(parent.transaction.compute_txid(), 0);
    let mut child = Case::new([input.clone()]);
    child.sign([(0, 2)]);

    let in_order = check(&[&parent, &child], &[&parent], 1, &BlockOptions::default());
    assert!(in_order.is_valid() && in_order.spends == 2);
    let twice = check(&[&parent, &child, &child], &[&parent], 1, &BlockOptions::default());
    assert_eq!(
        twice.undecided,
        [(InputPosition { transaction: 3, input: 0 }, Undecided::MissingOutput(input.outpoint))]
    );
    let reversed = check(&[&child, &parent], &[&parent], 1, &BlockOptions::default());
    assert_eq!(
        reversed.undecided,
        [(InputPosition { transaction: 1, input: 0 }, Undecided::MissingOutput(input.outpoint))]
    );
    assert!(reversed.invalid.is_empty() && !reversed.is_valid());
}

#[test]
fn a_block_reports_all_or_the_first_and_nothing_before_activation() {
    let (mut first, mut second) = (Case::pay_to_keys(0..150), Case::pay_to_keys(150..300));
    first.forge(120);
    second.edit_stack(3, |stack| stack[1].push(0));
    let (cases, mut options) = ([&first, &second], BlockOptions::default());
    options.activation_height = 10;
    let invalid = |report: BlockReport| {
        Vec::from_iter(report.invalid.iter().map(|(at, error)| (at.transaction, at.input, error.name())))
    };
    assert_eq!(check(&cases, &cases, 9, &options), BlockReport::default());
    assert_eq!(
        invalid(check(&cases, &cases, 10, &options)),
        [(1, 120, "EXEC_JET"), (2, 3, "BITSTREAM_TRAILING_BYTES")]
    );
    options.stop_at_first_invalid = true;
    for threads in [1, 16] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(invalid(pool.install(|| check(&cases, &cases, 10, &options))), [(1, 120, "EXEC_JET")]);
    }
}
