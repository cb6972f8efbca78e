use simval_reference::Combinator::{Comp, Iden, InjL, Jet, Pair, Take, Unit, Witness};
use simval_reference::{Arrow, Cause, Crash, Graph, Node, Term, Translation, Type, Value, Width, Word};

use crate::figures;

fn term(nodes: impl IntoIterator<Item = Node>, arrow: Option<&Arrow>) -> Term {
    Term::infer(Graph::new(nodes).unwrap(), arrow).unwrap()
}

#[test]
fn values_have_the_cells_of_the_papers_examples() {
    let ty = Type::sum(Type::word(Width::new(2).unwrap()), Type::word(Width::W1));
    assert_eq!((ty.to_string().as_str(), ty.bit_size(), ty.cardinality()), ("2^2 + 2", 3, 6));
    assert_eq!(
        Value::left((true, true).into()).to_cells(&ty).unwrap(),
        [Some(false), Some(true), Some(true)]
    );
    assert_eq!(Value::right(false.into()).to_cells(&ty).unwrap(), [Some(true), None, Some(false)]);
    assert_eq!(Value::left(true.into()).to_cells(&ty), Err(Cause::IllTyped));
}

#[test]
fn words_are_big_endian_and_have_a_power_of_two_of_bits() {
    assert_eq!(Value::from(0x8001u16), Value::from((0x80u8, 1u8)));
    assert_eq!(Value::from(0x80u8).to_bits(), [true, false, false, false, false, false, false, false]);
    assert_eq!(
        [Word::from_bytes(&[]), Word::from_bytes(&[0; 3]), Word::from_bits(&[true; 3])],
        [None, None, None]
    );
}

#[test]
fn a_graph_has_a_root_and_its_children_first() {
    assert!(Graph::new([]).is_none());
    assert!(Graph::new([Iden, Take(1)]).is_none());
}

#[test]
fn tail_composition_frees_frames_early() {
    // comp iden (comp iden (comp iden iden)), on bytes.
    let byte = Type::word(Width::W8);
    let chain =
        term([Iden, Comp(0, 0), Comp(0, 1), Comp(0, 2)], Some(&Arrow { source: byte.clone(), target: byte }));
    for (translation, peak_frames) in [(Translation::Plain, 5), (Translation::Tco, 4)] {
        let expected = [13, 32, 8 * peak_frames, peak_frames];
        let run = chain.execute(translation, &7u8.into(), None).unwrap();
        assert_eq!((run.result, figures(run.machine.measures())), (Ok(7u8.into()), expected));
        assert_eq!(figures(chain.bounds(translation)), expected);
    }
}

#[test]
fn analysis_takes_the_time_of_the_dag_and_saturates() {
    let doubling = term([Unit, InjL(0)].into_iter().chain((1..200).map(|half| Pair(half, half))), None);
    assert_eq!((doubling.tree_size(), doubling.dag_size()), (u64::MAX, 201));
    for translation in [Translation::Plain, Translation::Tco] {
        assert_eq!(figures(doubling.bounds(translation)), [u64::MAX, 0, u64::MAX, 2]);
    }
    assert!(doubling.arrow().to_string().ends_with('…'));
}

#[test]
fn what_is_missing_is_told_apart_from_failure() {
    let jet = |name| Jet(simval_reference::Jet::named(name).unwrap());
    let cases = [
        (jet("verify"), Value::from(false), Cause::Jet),
        (jet("verify"), Value::UNIT, Cause::IllTyped),
        (jet("version"), Value::UNIT, Cause::NoTransaction),
        (Witness(None), Value::UNIT, Cause::MissingWitness),
    ];
    for (node, input, cause) in cases {
        let term = term([node], None);
        assert_eq!(term.evaluate(&input, None).unwrap_err().cause, cause);
        assert_eq!(term.execute(Translation::Tco, &input, None).unwrap().result.unwrap_err().cause, cause);
    }
}

#[test]
fn an_input_or_an_output_too_large_for_memory_is_a_crash_and_no_panic() {
    let huge = (0..70).fold(Type::word(Width::W1), |half, _| Type::product(half.clone(), half));
    let (option, none) = (Type::sum(Type::unit(), huge), Value::from(None::<()>));
    let reads = term([Unit], Some(&Arrow { source: option.clone(), target: Type::unit() }));
    let writes = term([Unit, InjL(0)], Some(&Arrow { source: Type::unit(), target: option }));
    for (term, input) in [(reads, none), (writes, Value::UNIT)] {
        assert_eq!(term.execute(Translation::Plain, &input, None).unwrap_err(), Crash::OutOfMemory);
    }
}
