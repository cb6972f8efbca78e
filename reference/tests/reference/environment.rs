use simval_reference::bitcoin::{Transaction, TxIn, TxOut, Witness, absolute, transaction};
use simval_reference::{Combinator, Environment, Graph, Jet, Value};

/// What the jet `script_cmr` gives at input `index` of a transaction whose one input has this stack.
fn script_seen(stack: &[&[u8]], spent: &[TxOut], index: usize) -> Option<Value> {
    let input = vec![TxIn { witness: Witness::from_slice(stack), ..TxIn::default() }];
    let (version, lock_time) = (transaction::Version::TWO, absolute::LockTime::ZERO);
    let transaction = Transaction { version, lock_time, input, output: Vec::new() };
    let env = Environment::new(&transaction, spent, index)?;
    let graph = Graph::new([Combinator::Jet(Jet::named("script_cmr").unwrap())]).unwrap();
    Some(graph.evaluate(&Value::UNIT, Some(env)).unwrap())
}

#[test]
fn the_leaf_is_read_from_the_top_of_the_stack() {
    let (script, control, annex, spent) = (&[7; 32][..], &[0xbe; 33][..], &[0x50][..], &[TxOut::NULL]);
    for stack in [&[script, control][..], &[&[1], script, control], &[script, control, annex]] {
        assert_eq!(script_seen(stack, spent, 0), Some([7; 32].into()));
    }
    for stack in [&[][..], &[control], &[control, annex], &[&script[1..], control], &[script, &control[1..]]]
    {
        assert_eq!(script_seen(stack, spent, 0), None);
    }
    assert_eq!(script_seen(&[script, control], spent, 1), None);
    assert_eq!(script_seen(&[script, control], &[], 0), None);
}
