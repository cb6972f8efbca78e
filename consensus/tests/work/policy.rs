//! What limits add to the work of a mempool, and what they spare it.

use simval_consensus::{Admission, Cells, MilliWeight, Policy};
use simval_platform::work::Work::{CommittedNode, DecodedByte, Run, TypedNode};
use simval_platform::work::counted;
use simval_testkit::{Case, Input, Op, Table, programs};

use crate::{judged, on_this_thread};

fn with_limits(total: u32) -> Policy {
    let mut policy = Policy::default();
    (policy.max_cost, policy.max_cells) = (Some(MilliWeight(1 << 30)), Some(Cells(1 << 20)));
    (policy.max_total_cost, policy.validation) = (Some(MilliWeight(total)), on_this_thread());
    policy
}

#[test]
fn limits_take_no_program_through_a_stage_twice() {
    let clashing = programs::assemble(|a| {
        let unit = a.add(Op::Unit);
        let steps = [(0..500).fold(unit, |inner, _| a.add(Op::InjL(inner))), a.jet("add_8")];
        a.chain(&steps)
    });
    let mut malformed = programs::deep(500);
    malformed.code.push(0);
    for last in [programs::deep(500), clashing, malformed] {
        let programs = [programs::hash_lock(0), programs::wide_tree(100), last];
        let (case, policy) =
            (Case::new(programs.iter().map(|program| Input::new(program, 0))), with_limits(u32::MAX));
        let (_, plain) = judged(&case, &policy.validation);
        let (_, alone) = counted(|| case.spending().check_policy(0, &policy));
        let (_, batched) = counted(|| policy.check_batch(&[case.spending()], 0, |_, _| {}));
        for stage in [DecodedByte, CommittedNode, TypedNode, Run] {
            assert_eq!([alone[stage], batched[stage]], [plain[stage]; 2], "{stage:?}");
        }
    }
}

#[test]
fn a_transaction_that_costs_too_much_in_all_is_neither_hashed_nor_run() {
    let jet = Table::Bitcoin.jets().find("fe_square_root").unwrap();
    let program = programs::jet_calls(jet, &[vec![true; 256]], 16);
    let case = Case::new((0..60).map(|seed| Input::new(&program, seed)));
    let check = |total| counted(|| case.spending().check_policy(0, &with_limits(total)));
    let (Admission::Accepted { cost_milliweight, .. }, work) = check(u32::MAX) else { panic!("it is valid") };
    assert_eq!(work[Run], 60);
    let (refusal, work) = check(cost_milliweight as u32 - 1);
    assert!(matches!(refusal, Admission::NonStandard(reason) if reason.name() == "TOTAL_COST"));
    assert_eq!([work[CommittedNode], work[Run]], [0, 0]);
}
