//! Each limit from both sides, and which of two broken rules is named. libsimplicity must give the same answers.

use bitcoin::key::{Secp256k1, TapTweak, UntweakedPublicKey};
use bitcoin::taproot::{LeafVersion, TapNodeHash};
use bitcoin::{Script, ScriptBuf, VarInt};
use simval_consensus::{Options, Report, RunError, Side, SpendError, Verdict, verify_input};
use simval_language::{BUDGET_MAX, CELLS_MAX, Cmr, Tag};
use simval_platform::Digest;
use simval_testkit::programs::assemble;
use simval_testkit::{Assembler, Case, Expr, Input, Op, Program, assert_agreement, pack};

fn result(case: &Case) -> &'static str {
    assert_agreement(case)[0]
}

fn result_of(build: impl FnOnce(&mut Assembler) -> Expr) -> &'static str {
    result(&Case::of(&assemble(build)))
}

fn result_of_bits(bits: &str) -> &'static str {
    let bits: Vec<_> = bits.bytes().filter(|&digit| digit != b' ').map(|digit| digit == b'1').collect();
    result(&Case::of(&Program { code: pack(&bits), witness: vec![] }))
}

fn report(case: &Case) -> Report {
    match verify_input(&case.transaction, &case.spent, 0, &Options::default()).unwrap() {
        Verdict::Valid(report) => report,
        other => panic!("{other:?}"),
    }
}

fn unit_program() -> Program {
    assemble(|a| a.add(Op::Unit))
}

/// `half` paired with itself, `times` times over.
fn doubled(a: &mut Assembler, half: Expr, times: usize) -> Expr {
    (0..times).fold(half, |half, _| a.add(Op::Pair(half, half)))
}

#[test]
fn a_taproot_path_may_have_128_hashes() {
    let mut input = Input::new(&unit_program(), 0);
    let version = LeafVersion::from_consensus(0xbe).unwrap();
    let leaf = TapNodeHash::from_script(Script::from_bytes(&input.stack[2]), version);
    let sibling = TapNodeHash::assume_hidden([7; 32]);
    let root = (0..128).fold(leaf, |node, _| TapNodeHash::from_node_hashes(node, sibling));
    let internal = UntweakedPublicKey::from_slice(&input.stack[3][1..]).unwrap();
    let (key, parity) = internal.tap_tweak(&Secp256k1::verification_only(), Some(root));
    input.stack[3][0] = 0xbe | parity.to_u8();
    input.stack[3].extend([7; 32 * 128]);
    input.spent.script_pubkey = ScriptBuf::new_p2tr_tweaked(key);
    assert_eq!(result(&Case::new([input])), "OK");
}

#[test]
fn only_a_script_path_spend_of_a_bare_taproot_output_is_judged() {
    let valid = Case::of(&unit_program());
    let (mut key_path, mut annexed_key_path, mut wrapped) = (valid.clone(), valid.clone(), valid.clone());
    key_path.edit_stack(0, |stack| *stack = vec![vec![0xbe; 64]]);
    annexed_key_path.edit_stack(0, |stack| *stack = vec![vec![0xbe; 64], vec![0x50]]);
    wrapped.spent[0].script_pubkey = valid.spent[0].script_pubkey.to_p2sh();
    assert_eq!([key_path, annexed_key_path, wrapped].each_ref().map(result), ["NOT_SIMPLICITY"; 3]);
}

#[test]
fn a_key_that_is_no_point_commits_to_nothing() {
    // No point has x = 0, and the other key is above the field's order.
    for key in [[0; 32], [0xff; 32]] {
        let (mut internal, mut output) = (Case::of(&unit_program()), Case::of(&unit_program()));
        internal.edit_stack(0, |stack| stack[3][1..].copy_from_slice(&key));
        output.spent[0].script_pubkey = [&[0x51, 0x20][..], &key].concat().into();
        assert_eq!([result(&internal), result(&output)], ["PROGRAM_MISMATCH"; 2]);
    }
}

#[test]
fn the_node_count_and_the_word_size_have_limits() {
    let count = |nodes: u32| format!("11110 0 00 0110 {:022b} 01001", nodes - (1 << 22));
    assert_eq!(result_of_bits(&count(8_000_000)), "BITSTREAM_EOF");
    assert_eq!(result_of_bits(&count(8_000_001)), "DATA_OUT_OF_RANGE");
    let word = |log_bits: u32| format!("0 10 1110 0 01 {:05b}", log_bits + 1 - 32);
    assert_eq!(result_of_bits(&word(31)), "BITSTREAM_EOF");
    assert_eq!(result_of_bits(&word(32)), "DATA_OUT_OF_RANGE");
}

#[test]
fn a_constant_may_end_with_the_last_bit() {
    // A `unit`, a `witness` and a hidden node take exactly 34 bytes.
    let bits = format!("101 01001 0111 0110 {}", "1".repeat(256));
    assert_eq!([&bits[..], &bits[..bits.len() - 8]].map(result_of_bits), ["HIDDEN_ROOT", "BITSTREAM_EOF"]);
}

#[test]
fn only_a_case_may_have_a_hidden_child() {
    let parents: [fn(Expr, Expr) -> Op; 10] = [
        Op::Comp,
        Op::Pair,
        Op::Disconnect,
        |hidden, unit| Op::Comp(unit, hidden),
        |hidden, unit| Op::Pair(unit, hidden),
        |hidden, unit| Op::Disconnect(unit, hidden),
        |hidden, _| Op::InjL(hidden),
        |hidden, _| Op::InjR(hidden),
        |hidden, _| Op::Take(hidden),
        |hidden, _| Op::Drop(hidden),
    ];
    for parent in parents {
        let name = result_of(|a| {
            let op = parent(a.add(Op::Hidden([7; 32])), a.add(Op::Unit));
            a.add(op)
        });
        assert_eq!(name, "HIDDEN");
    }
}

#[test]
fn a_first_child_comes_before_a_second() {
    // iden, unit, and their composition both ways round.
    assert_eq!(result_of_bits("101 01000 01001 00000 100 0"), "OK");
    assert_eq!(result_of_bits("101 01000 01001 00000 0 100"), "DATA_OUT_OF_ORDER");
}

#[test]
fn a_clash_outranks_an_earlier_cycle() {
    let with = |jet: &str| {
        result_of(|a| {
            let (iden, unit) = (a.add(Op::Iden), a.add(Op::Unit));
            let steps = [a.add(Op::InjL(iden)), iden, unit, a.jet(jet)];
            a.chain(&steps)
        })
    };
    assert_eq!(
        [with("low_1"), with("verify")],
        ["TYPE_INFERENCE_OCCURS_CHECK", "TYPE_INFERENCE_UNIFICATION"]
    );
}

#[test]
fn a_witness_with_countless_leaves_and_no_bits_is_read_at_once_and_its_cost_saturates() {
    let name = result_of(|a| {
        let (iden, witness, unit, last) =
            (a.add(Op::Iden), a.add(Op::Witness(vec![])), a.add(Op::Unit), a.add(Op::Unit));
        let wide = doubled(a, iden, 2000);
        let (left, right, tag) = (a.add(Op::Take(wide)), a.add(Op::Take(witness)), a.add(Op::InjR(unit)));
        let steps = [a.add(Op::Pair(tag, unit)), a.add(Op::Case(left, right)), last];
        a.chain(&steps)
    });
    assert_eq!(name, "EXEC_BUDGET");
}

/// Runs one assertion that goes left and one that goes right, over the children that `children` makes for each.
fn two_assertions(children: impl FnOnce(&mut Assembler) -> [[Expr; 2]; 2]) -> &'static str {
    result_of(|a| {
        let ([[s, t], [u, v]], unit, iden) = (children(a), a.add(Op::Unit), a.add(Op::Iden));
        let [first, second] =
            [(Op::InjL(unit), Op::Case(s, t)), (Op::InjR(unit), Op::Case(u, v))].map(|(tag, case)| {
                let tag = a.add(tag);
                let steps = [a.add(Op::Pair(tag, unit)), a.add(case)];
                a.chain(&steps)
            });
        let steps = [a.add(Op::Pair(first, second)), a.add(Op::Drop(iden))];
        a.chain(&steps)
    })
}

#[test]
fn hidden_nodes_are_shared_with_each_other_and_never_with_visible_ones() {
    let hiding = |roots: [[u8; 32]; 2]| {
        two_assertions(|a| {
            let (arm, [first, second]) = (a.add(Op::Unit), roots.map(|root| a.add(Op::Hidden(root))));
            [[arm, first], [second, arm]]
        })
    };
    let zero = Cmr::from_bytes([0; 32]);
    assert_eq!(hiding([[1; 32], [1; 32]]), "UNSHARED_SUBEXPRESSION");
    assert_eq!(hiding([[1; 32], [2; 32]]), "OK");
    assert_eq!(hiding([[1; 32], Tag::Unit.commit(zero, zero).to_bytes()]), "OK");
}

#[test]
fn assertions_with_different_commitments_are_twins_if_they_hide_each_others_identity() {
    let unit_type = Digest::tag(b"Simplicity\x1fType\x1funit");
    let empty_witness =
        Digest::tag(b"Simplicity\x1fIdentity\x1fwitness").compress(&Digest::of_bytes(&[]), &unit_type);
    let name = two_assertions(|a| {
        let (witness, hidden) = (a.add(Op::Witness(vec![])), a.add(Op::Hidden(empty_witness.to_bytes())));
        [[witness, hidden], [hidden, witness]]
    });
    assert_eq!(name, "UNSHARED_SUBEXPRESSION");
}

/// Writes a witness into a frame of `cells` cells, nearly all of them padding, and drops it.
fn frame_of(cells: u32) -> Program {
    assemble(|a| {
        let (bit, witness, unit, last) =
            (a.add(Op::Word(vec![false])), a.add(Op::Witness(vec![false])), a.add(Op::Unit), a.add(Op::Unit));
        // Only types are needed of the wide value, so it stands in a branch that is never taken.
        let mut powers = vec![bit];
        for _ in 0..22 {
            powers.push(doubled(a, powers[powers.len() - 1], 1));
        }
        let parts = (0..23).filter(|power| (cells - 1) >> power & 1 == 1).map(|power| powers[power]);
        let wide = parts.reduce(|s, t| a.add(Op::Pair(s, t))).unwrap();
        let (sum, tag) = (a.add(Op::InjR(wide)), a.add(Op::InjL(unit)));
        let (left, right) = (a.add(Op::Take(witness)), a.add(Op::Take(sum)));
        let steps = [a.add(Op::Pair(tag, unit)), a.add(Op::Case(left, right)), last];
        a.chain(&steps)
    })
}

#[test]
fn memory_may_reach_its_limit() {
    // The tag that chooses the branch takes one cell more. With no padding, the budget is the next rule to break.
    let named = |cells| {
        let mut case = Case::of(&frame_of(cells));
        case.edit_stack(0, |stack| drop(stack.drain(..stack.len() - 4)));
        let verdict = verify_input(&case.transaction, &case.spent, 0, &Options::default()).unwrap();
        let Verdict::Invalid(error) = verdict else { panic!("{verdict:?}") };
        (result(&case), error.to_string().starts_with("the witness"))
    };
    assert_eq!(
        [CELLS_MAX.0 - 1, CELLS_MAX.0, CELLS_MAX.0 + 1].map(named),
        [("EXEC_BUDGET", false), ("EXEC_MEMORY", false), ("EXEC_MEMORY", true)]
    );
}

/// A valid program that costs exactly `milliweight`, from 30,000 on.
fn costing(milliweight: u32) -> Program {
    // A step of the loop costs 200 with its `comp`, and each bit of the frame costs 1.
    let with = |steps: u64, tags: u32| {
        assemble(|a| {
            let (unit, last) = (a.add(Op::Unit), a.add(Op::Unit));
            let mut value = a.repeat(unit, steps);
            for _ in 0..tags {
                value = a.add(Op::InjL(value));
            }
            a.chain(&[value, last])
        })
    };
    let tags = (1..=200).find(|tags| (milliweight - 100 - 101 * tags).is_multiple_of(200)).unwrap();
    with(((milliweight - 100 - 101 * tags) / 200).into(), tags)
}

fn with_padding(program: &Program, len: usize) -> Case {
    let mut case = Case::of(program);
    case.edit_stack(0, |stack| drop(stack.splice(..stack.len() - 4, [vec![0; len]])));
    case
}

#[test]
fn padding_is_exact_where_its_length_prefix_grows() {
    for len in [0, 1, 252, 253, 254, 65_535, 65_536, 65_537] {
        // An annex of a thousand bytes or so takes up whatever the padding is not meant to pay for.
        let (weight, item_size) = (len + 1500, VarInt::from(len).size() + len);
        let program = costing(1000 * weight as u32);
        let with = |len| {
            let mut case = with_annex(&program, 1000);
            let spare = weight - 50 - item_size - case.transaction.input[0].witness.size();
            case.edit_stack(0, |stack| {
                stack[4].resize(1000 + spare, 0);
                stack.insert(0, vec![0; len]);
            });
            result(&case)
        };
        assert_eq!([with(len), with(len + 1)], ["OK", "OVERWEIGHT"], "{len}");
        assert!(len == 0 || with(len - 1) == "EXEC_BUDGET", "{len}");
    }
}

#[test]
fn nonzero_bytes_of_padding_do_not_cancel() {
    let mut case = Case::of(&costing(900_000));
    case.edit_stack(0, |stack| stack[0][..2].fill(1));
    assert_eq!(result(&case), "PADDING_NONZERO");
}

#[test]
fn the_cost_may_equal_the_budget_and_not_the_floor() {
    let (equal, above) = (costing(900_000), costing(900_001));
    let case = Case::of(&equal);
    assert_eq!((report(&case).cost.0, report(&case).budget.to_wu()), (900_000, 900));
    assert_eq!(result(&with_padding(&equal, case.transaction.input[0].witness[0].len() + 1)), "OVERWEIGHT");
    let case = Case::of(&above);
    assert_eq!((report(&case).cost.0, report(&case).budget.to_wu()), (900_001, 901));
    assert_eq!(result(&with_padding(&above, case.transaction.input[0].witness[0].len() - 1)), "EXEC_BUDGET");
}

/// Pays for the program with an annex of `len` bytes in place of padding.
fn with_annex(program: &Program, len: usize) -> Case {
    let mut case = Case::of(program);
    case.edit_stack(0, |stack| {
        stack.drain(..stack.len() - 4);
        stack.push(vec![0x50; len]);
    });
    case
}

#[test]
fn an_annex_adds_to_the_budget_up_to_the_cap() {
    let program = costing(900_000);
    let len = Case::of(&program).transaction.input[0].witness[0].len();
    assert_eq!(
        [len - 1, len, len + 1].map(|len| result(&with_annex(&program, len))),
        ["EXEC_BUDGET", "OK", "OK"]
    );
    assert_eq!(result(&with_annex(&costing(1000 * BUDGET_MAX + 1), 4_100_000)), "EXEC_BUDGET");
    let window = simval_language::CostWindow::from_weight_units;
    assert_eq!(window(0, 4_100_000), window(0, 4_000_050));
    assert_ne!(window(0, 4_000_049), window(0, 4_000_050));
}

#[test]
fn the_branch_that_is_named_is_the_one_never_taken() {
    for (inject, unused) in [(Op::InjL as fn(Expr) -> Op, Side::Right), (Op::InjR, Side::Left)] {
        let case = Case::of(&assemble(|a| {
            let (unit, arm) = (a.add(Op::Unit), a.add(Op::Unit));
            let tag = a.add(inject(unit));
            let steps = [a.add(Op::Pair(tag, unit)), a.add(Op::Case(arm, arm))];
            a.chain(&steps)
        }));
        match verify_input(&case.transaction, &case.spent, 0, &Options::default()).unwrap() {
            Verdict::Invalid(SpendError::Run(RunError::UnusedBranch { side, .. })) => {
                assert_eq!(side, unused)
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_failed_jet_outranks_an_earlier_unused_branch() {
    let with = |bit| {
        result_of(|a| {
            let (unit, arm) = (a.add(Op::Unit), a.add(Op::Unit));
            let tag = a.add(Op::InjL(unit));
            let steps = [
                a.add(Op::Pair(tag, unit)),
                a.add(Op::Case(arm, arm)),
                a.add(Op::Word(vec![bit])),
                a.jet("verify"),
            ];
            a.chain(&steps)
        })
    };
    assert_eq!([with(false), with(true)], ["EXEC_JET", "ANTIDOS"]);
}
