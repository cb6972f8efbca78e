use bitcoin::consensus::encode::deserialize_hex;
use simval_consensus::{Options, verify_input};
use simval_testkit::{Case, Op, assert_agreement, programs, unpack};

fn on_a_small_stack(case: &Case) -> &'static str {
    let mut options = Options::default();
    options.roots = true;
    let judge = || verify_input(&case.transaction, &case.spent, 0, &options).unwrap().name();
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, judge).unwrap().join().unwrap()
    })
}

#[test]
fn deep_wide_and_long_programs_need_little_stack() {
    for program in [
        programs::deep(300_000),
        programs::wide_copies(3, 200_000),
        programs::wide_tree(20_000),
        programs::branching_loop(50_000, 1),
    ] {
        let case = Case::of(&program);
        assert_eq!(on_a_small_stack(&case), "OK");
        assert_eq!(assert_agreement(&case), ["OK"]);
    }
}

#[test]
fn one_pair_of_twins_is_found_among_many_nodes() {
    for (twin, expected) in
        [0, 1, 2, 3, 24_999].map(|twin| (twin, "UNSHARED_SUBEXPRESSION")).into_iter().chain([(25_000, "OK")])
    {
        let program = programs::assemble(|a| {
            let unit = a.add(Op::Unit);
            let dropped = |number: u16| {
                let word = a.add(Op::Word(unpack(&number.to_be_bytes())));
                a.chain(&[word, unit])
            };
            let steps: Vec<_> = (0..25_000).chain([twin]).map(dropped).collect();
            a.chain(&steps)
        });
        assert_eq!(assert_agreement(&Case::of(&program)), [expected], "{twin}");
    }
}

#[test]
#[ignore = "needs the shared vectors"]
fn shared_limits_need_little_stack() {
    for record in crate::shared_records("limits") {
        let spent = record["prevouts"]
            .as_array()
            .unwrap()
            .iter()
            .map(|output| deserialize_hex(output.as_str().unwrap()).unwrap())
            .collect();
        let case = Case { transaction: deserialize_hex(record["tx"].as_str().unwrap()).unwrap(), spent };
        assert_eq!(on_a_small_stack(&case), record["expect"][0]["result"], "{}", record["name"]);
    }
}
