//! What a sender without coins can have run.

use simval_consensus::{Until, for_each_verdict};
use simval_platform::work::Work::{DecodedByte, Run};
use simval_testkit::{Case, Input, Table, programs};

use crate::{judged, on_this_thread};

fn uncommit(case: &mut Case, index: usize) {
    case.edit_stack(index, |stack| stack.last_mut().unwrap()[0] ^= 1);
}

#[test]
fn a_program_on_another_persons_output_is_not_even_decoded() {
    let jet = Table::Bitcoin.jets().find("fe_square_root").unwrap();
    for (calls, inputs) in [(1, 1), (32, 3), (32, 50), (4096, 2)] {
        let program = programs::jet_calls(jet, &[vec![true; 256]], calls);
        let mut case = Case::new((0..inputs).map(|seed| Input::new(&program, seed)));
        (0..inputs as usize).for_each(|index| uncommit(&mut case, index));
        for batching in [true, false] {
            let mut options = on_this_thread();
            options.batching = batching;
            let (results, work) = judged(&case, &options);
            assert!(results.iter().all(|&result| result == "PROGRAM_MISMATCH"));
            assert_eq!([work[DecodedByte], work[Run]], [0, 0]);
        }
    }
}

#[test]
fn a_false_commitment_does_not_overtake_an_earlier_fault() {
    // No signature covers a witness, so the other inputs stay valid. 150 of them are cut into several groups.
    let (valid, pool) =
        (Case::pay_to_keys(0..150), rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap());
    for (forged, uncommitted) in [(0, 1), (1, 0), (3, 149), (149, 3), (70, 71), (71, 70), (5, 5)] {
        let mut case = valid.clone();
        case.forge(forged);
        uncommit(&mut case, uncommitted);
        let expected =
            if forged < uncommitted { (forged, "EXEC_JET") } else { (uncommitted, "PROGRAM_MISMATCH") };
        for options in [on_this_thread(), Default::default()] {
            let mut shown = Vec::new();
            pool.install(|| {
                for_each_verdict(&[case.spending()], &options, Until::FirstInvalid, |at, verdict| {
                    shown.push((at.input, verdict.name()))
                })
            });
            assert_eq!(shown, Vec::from_iter((0..expected.0).map(|input| (input, "OK")).chain([expected])));
        }
    }
}
