//! The calls as C makes them, where a test needs to build blocks or to look inside a validator.

use std::ffi::CStr;

use bitcoin::TxOut;
use bitcoin::consensus::serialize;
use simval_testkit::{Case, Input, Program, regtest};

use super::types::*;
use super::*;

/// A transaction and its spent outputs.
struct Bytes(Vec<u8>, Vec<u8>);

/// A verdict on a block: its name, the transaction and input that it blames, and the number of spends.
type Summary = (String, usize, u32, usize);

impl Bytes {
    fn of(case: &Case) -> Self {
        Self(serialize(&case.transaction), case.spent.iter().flat_map(serialize).collect())
    }

    fn spending(&self) -> CSpending {
        let Self(transaction, spent) = self;
        let (transaction_len, spent_len) = (transaction.len(), spent.len());
        CSpending { transaction: transaction.as_ptr(), transaction_len, spent: spent.as_ptr(), spent_len }
    }
}

/// Makes a call that writes one result, and gives its status too.
fn result<T>(call: impl FnOnce(Place<T>) -> Status) -> (Status, T) {
    let mut place = MaybeUninit::uninit();
    // SAFETY: each call writes its result, whatever its status.
    (call(Some(&mut place)), unsafe { place.assume_init() })
}

fn validator(flags: u32, threads: usize) -> Box<Validator> {
    result(|place| simval_validator_new(flags, threads, 1 << 16, place)).1.unwrap()
}

fn cached(validator: &Validator) -> usize {
    Validator::options(Some(validator)).cache.unwrap().len()
}

fn text(start: *const c_char) -> String {
    // SAFETY: these strings end with a zero.
    unsafe { CStr::from_ptr(start) }.to_str().unwrap().into()
}

fn message() -> String {
    text(simval_last_message().0)
}

fn summary((status, found): (Status, CBlockVerdict)) -> Summary {
    assert_eq!(status, DONE, "{}", message());
    (text(found.verdict.name.as_ptr()), found.transaction, found.verdict.input, found.spends)
}

fn valid(spends: usize) -> Summary {
    ("OK".into(), NO_TRANSACTION, NO_INPUT, spends)
}

fn verify_block(
    validator: &Validator,
    transactions: &[Bytes],
    flags: u32,
    verdicts: Option<&mut [CVerdict]>,
) -> (Status, CBlockVerdict) {
    let spendings = Vec::from_iter(transactions.iter().map(Bytes::spending));
    let (start, count) = verdicts.map_or((std::ptr::null_mut(), 0), |all| (all.as_mut_ptr(), all.len()));
    // SAFETY: each pointer is to a live array of the length given.
    result(|place| unsafe {
        simval_verify_block(Some(validator), spendings.as_ptr(), spendings.len(), flags, place, start, count)
    })
}

fn verify_serialised(validator: &Validator, block: &[u8], spent: &[u8]) -> (Status, CBlockVerdict) {
    let block = CBlock {
        block: block.as_ptr(),
        block_len: block.len(),
        spent: spent.as_ptr(),
        spent_len: spent.len(),
    };
    result(|place| simval_verify_serialised_block(Some(validator), Some(&block), READ_ONLY_CACHE, place))
}

fn admit(validator: &Validator, transaction: &Bytes, policy: CPolicy) -> String {
    let spending = transaction.spending();
    let (_, verdict) =
        result(|place| simval_check_policy(Some(validator), Some(&spending), 0, Some(&policy), place));
    text(verdict.name.as_ptr())
}

fn unit(seed: u64) -> Input {
    Input::new(&Program { code: vec![0x24], witness: vec![] }, seed)
}

/// Three transactions. The second has a signed input between two that are no Simplicity spends.
fn three_cases() -> [Case; 3] {
    let other = |seed| Input { stack: vec![vec![0; 64]], ..unit(seed) };
    let mut mixed = Case::new([other(0), Input::pay_to_key(1), other(2)]);
    mixed.sign([(1, 1)]);
    [Case::pay_to_keys(0..1), mixed, Case::pay_to_keys(2..102)]
}

fn serialised_block(cases: &[Case]) -> Bytes {
    let transactions = cases.iter().map(|case| case.transaction.clone());
    let block = regtest::child(&regtest::genesis().header, 1, TxOut::NULL, transactions);
    Bytes(serialize(&block), cases.iter().flat_map(|case| Bytes::of(case).1).collect())
}

#[test]
fn a_validator_has_its_own_threads_and_fills_its_cache() {
    let validator = validator(0, 3);
    assert_eq!(Validator::run(Some(&validator), rayon::current_num_threads).unwrap(), 3);
    let mut verdict = MaybeUninit::uninit();
    for seed in 0..3 {
        let transaction = Bytes::of(&Case::pay_to_keys(seed..seed + 1));
        let (given, spending) = (Some(&*validator), transaction.spending());
        let status = match seed {
            0 => simval_check_policy(given, Some(&spending), 0, None, Some(&mut verdict)),
            1 => simval_verify_input(given, Some(&spending), 0, Some(&mut verdict)),
            // SAFETY: each pointer is to one live value.
            _ => unsafe { simval_verify_transaction(given, &spending, verdict.as_mut_ptr(), 1) },
        };
        assert_eq!((status, cached(&validator)), (DONE, seed as usize + 1));
    }
}

#[test]
fn a_block_gets_one_verdict_which_blames_the_first_invalid_input() {
    for validator in [validator(0, 2), validator(NO_WORKERS, 0), validator(LIBSECP256K1, 1)] {
        let ask = |cases: &[Case; 3]| {
            let (transactions, mut verdicts) =
                (cases.each_ref().map(Bytes::of), [CVerdict::undecided(None); 104]);
            let whole = summary(verify_block(&validator, &transactions, READ_ONLY_CACHE, None));
            assert_eq!(
                summary(verify_block(&validator, &transactions, READ_ONLY_CACHE, Some(&mut verdicts))),
                whole
            );
            let Bytes(block, spent) = serialised_block(cases);
            let in_block = summary(verify_serialised(&validator, &block, &spent));
            assert_eq!(in_block, (whole.0.clone(), whole.1.saturating_add(1), whole.2, whole.3));
            (whole, verdicts.map(|verdict| verdict.kind)[..5].to_vec(), message())
        };
        let mut cases = three_cases();
        let kinds = vec![VALID, NOT_SIMPLICITY, VALID, NOT_SIMPLICITY, VALID];
        assert_eq!(ask(&cases), (valid(102), kinds.clone(), String::new()));

        let sentence = String::from("the jet bip_0340_verify, at node 5, failed");
        cases[2].forge(99);
        assert_eq!(ask(&cases), (("EXEC_JET".into(), 2, 99, 0), kinds, sentence.clone()));
        cases[1].forge(1);
        let kinds = vec![VALID, NOT_SIMPLICITY, INVALID, UNDECIDED, UNDECIDED];
        assert_eq!(ask(&cases), (("EXEC_JET".into(), 1, 1, 0), kinds, sentence));
        assert_eq!((cached(&validator), simval_last_cause()), (0, CAUSE_NONE));
        assert_eq!(summary(verify_block(&validator, &[], 0, None)), valid(0));
    }
}

#[test]
fn a_commitment_that_was_vouched_for_does_not_hold_for_others() {
    let validator = validator(NO_WORKERS, 0);
    let theft = [Bytes::of(&Case::new([Input { spent: unit(1).spent, ..unit(0) }]))];
    assert_eq!(admit(&validator, &theft[0], CPolicy { flags: COMMITMENTS_HOLD, ..CPolicy::default() }), "OK");
    assert_eq!(
        (summary(verify_block(&validator, &theft, COMMITMENTS_HOLD, None)), cached(&validator)),
        (valid(1), 1)
    );
    assert_eq!(summary(verify_block(&validator, &theft, 0, None)).0, "PROGRAM_MISMATCH");
    assert_eq!(admit(&validator, &theft[0], CPolicy::default()), "PROGRAM_MISMATCH");
}

#[test]
fn the_flags_of_a_validator_reach_its_options() {
    let options = |flags| Validator::options(Some(&validator(flags, 0)));
    assert_eq!(options(LIBSECP256K1 | NO_WORKERS).curve, simval_consensus::Curve::Libsecp256k1);
    assert!(options(0).parallel && options(0).curve == simval_consensus::Curve::Simval);
    let caller = std::thread::current().id();
    assert_eq!(
        Validator::run(Some(&validator(NO_WORKERS, 0)), || std::thread::current().id()).unwrap(),
        caller
    );
}

#[test]
fn each_failure_and_refusal_has_its_sentence() {
    let validator = validator(NO_WORKERS, 0);
    let fails = |(status, found): (Status, CBlockVerdict), expected: Status, part: &str| {
        assert_eq!((status, found.verdict.kind, simval_last_cause()), (expected, UNDECIDED, CAUSE_NONE));
        assert!(message().contains(part), "{}", message());
    };
    let (case, mut verdicts) =
        (Case::new([unit(0)]), [CVerdict::of_input(0, &simval_consensus::Verdict::NotSimplicity); 2]);
    let (Bytes(block, spent), mut two) =
        (serialised_block(std::slice::from_ref(&case)), [&case; 2].map(Bytes::of));
    fails(
        verify_block(&validator, &two[..1], 0, Some(&mut verdicts)),
        BAD_VERDICT_COUNT,
        "is 2, but there are 1",
    );
    assert_eq!(verdicts.map(|verdict| verdict.kind), [UNDECIDED; 2]);
    fails(verify_block(&validator, &two, ALLOW_ANNEX | READ_ONLY_CACHE, None), BAD_ARGUMENT, "flags 0x1 ");
    fails(verify_serialised(&validator, &block[..90], &spent), BAD_BLOCK, "the bytes end too early");
    fails(verify_serialised(&validator, &block, &spent[1..]), BAD_SPENT_OUTPUTS, "the spent outputs");
    two[1].0.truncate(50);
    fails(
        verify_block(&validator, &two, 0, None),
        BAD_TRANSACTION,
        "spending 1: the transaction is malformed",
    );

    assert_eq!(admit(&validator, &two[0], CPolicy { max_cost: 99, ..CPolicy::default() }), "COST");
    assert!(message().starts_with("input 0 costs"), "{}", message());
    assert_eq!(std::thread::spawn(message).join().unwrap(), "");

    assert_eq!(result(|place| simval_validator_new(NO_WORKERS, 1, 0, place)).0, BAD_ARGUMENT);
    assert_eq!(result(|place| simval_validator_new(0, 1, usize::MAX, place)).0, TRANSIENT);
    assert_eq!((simval_last_cause(), message().as_str()), (CAUSE_MEMORY, "out of memory"));
    assert_eq!((status(|| panic!("on purpose")), simval_last_cause()), (TRANSIENT, CAUSE_PANIC));
}

#[cfg(feature = "liquid")]
#[test]
fn a_validator_for_liquid_judges_that_chain_under_its_genesis_hash() {
    use bitcoin::hashes::Hash;
    use simval_testkit::liquid;

    let for_chain = |genesis| result(|place| simval_validator_new_liquid(genesis, 0, 2, 1 << 16, place));
    let (genesis, bytes) = (liquid::genesis().to_byte_array(), |case: &liquid::Case| {
        let serialised = case.serialised();
        Bytes(serialised.transaction, serialised.spent)
    });
    let [ours, other] = [&genesis, &[7; 32]].map(|genesis| for_chain(Some(genesis)).1.unwrap());
    let mut cases = [liquid::Case::pay_to_keys(0..1), liquid::Case::pay_to_keys(1..4)];
    assert_eq!(admit(&ours, &bytes(&cases[0]), CPolicy::default()), "OK");
    assert_eq!(admit(&other, &bytes(&cases[0]), CPolicy::default()), "EXEC_JET");
    assert_eq!(summary(verify_block(&ours, &cases.each_ref().map(bytes), 0, None)), valid(4));

    cases[1].forge(2);
    let block = liquid::Block::new(liquid::Header::Compact, liquid::genesis(), 1, &cases);
    assert_eq!(summary(verify_serialised(&ours, &block.bytes, &block.spent)), ("EXEC_JET".into(), 2, 2, 0));
    let forged = bytes(&cases[1]);
    let (_, verdict) = result(|place| simval_verify_input(Some(&ours), Some(&forged.spending()), 2, place));
    assert_eq!(verdict.kind, INVALID);

    assert_eq!(verify_block(&validator(NO_WORKERS, 0), &[forged], 0, None).0, BAD_TRANSACTION);
    assert_eq!(verify_block(&ours, &[Bytes::of(&Case::new([unit(0)]))], 0, None).0, BAD_TRANSACTION);
    assert_eq!(for_chain(None).0, BAD_ARGUMENT);
}
