//! The functions of `simval.h`.

use std::mem::MaybeUninit;

use bitcoin::consensus::{deserialize, deserialize_partial};
use bitcoin::{Transaction, TxOut, Weight};
use simval_consensus::{
    Admission, Cells, MilliWeight, Options, Policy, Spending, Verdict, check_policy, verify_batch,
    verify_input,
};

use crate::{contained, slice};

const DONE: i32 = 0;
const BAD_CALL: i32 = 1;
const TRANSIENT: i32 = 2;

const VALID: i32 = 0;
const NOT_SIMPLICITY: i32 = 1;
const INVALID: i32 = 2;
const UNDECIDED: i32 = 3;
const NON_STANDARD: i32 = 4;

#[repr(C)]
struct CSpending {
    transaction: *const u8,
    transaction_len: usize,
    spent: *const u8,
    spent_len: usize,
}

#[repr(C)]
struct CVerdict {
    kind: i32,
    cost: u64,
    name: [u8; 40],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
struct CPolicy {
    activation_height: u32,
    max_weight: u32,
    max_cost: u32,
    max_cells: u32,
    max_program_bytes: u32,
}

impl CSpending {
    unsafe fn parse(&self) -> Option<(Transaction, Vec<TxOut>)> {
        // SAFETY: the header asks for both pointers to be valid for their lengths.
        let (transaction, mut rest) =
            unsafe { (slice(self.transaction, self.transaction_len), slice(self.spent, self.spent_len)) };
        let mut spent = Vec::new();
        while !rest.is_empty() {
            let (output, len) = deserialize_partial(rest).ok()?;
            spent.push(output);
            rest = &rest[len..];
        }
        Some((deserialize(transaction).ok()?, spent))
    }
}

impl CVerdict {
    fn new(kind: i32, cost: u64, name: &str) -> Self {
        // Every name is shorter than the array, so a zero always ends it.
        Self { kind, cost, name: std::array::from_fn(|i| name.as_bytes().get(i).copied().unwrap_or(0)) }
    }

    fn of(verdict: &Verdict) -> Self {
        let (kind, cost) = match verdict {
            Verdict::Valid(report) => (VALID, report.cost.0.into()),
            Verdict::NotSimplicity => (NOT_SIMPLICITY, 0),
            Verdict::Invalid(_) => (INVALID, 0),
            _ => (UNDECIDED, 0),
        };
        Self::new(kind, cost, verdict.name())
    }
}

/// `work` gives `None` for a bad call.
fn status<T>(work: impl FnOnce() -> Option<T>) -> i32 {
    contained(work).map_or(TRANSIENT, |done| done.map_or(BAD_CALL, |_| DONE))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_verify_input(
    spending: &CSpending,
    index: usize,
    verdict: &mut MaybeUninit<CVerdict>,
) -> i32 {
    status(|| {
        // SAFETY: the header's conditions.
        let (transaction, spent) = unsafe { spending.parse() }?;
        Some(
            verdict
                .write(CVerdict::of(&verify_input(&transaction, &spent, index, &Options::default()).ok()?)),
        )
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_verify_transaction(
    spending: &CSpending,
    verdicts: *mut CVerdict,
    verdict_count: usize,
) -> i32 {
    // SAFETY: the same conditions, for one transaction.
    unsafe { simval_verify_batch(spending, 1, verdicts, verdict_count) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_verify_batch(
    spendings: *const CSpending,
    count: usize,
    verdicts: *mut CVerdict,
    verdict_count: usize,
) -> i32 {
    status(|| {
        // SAFETY: the header's conditions.
        let parsed: Vec<_> = unsafe {
            slice(spendings, count).iter().map(|spending| spending.parse()).collect::<Option<_>>()
        }?;
        let spendings: Vec<_> = parsed
            .iter()
            .map(|(transaction, spent)| Spending::new(transaction, spent).ok())
            .collect::<Option<_>>()?;
        (parsed.iter().map(|(_, spent)| spent.len()).sum::<usize>() == verdict_count).then(|| {
            for (index, verdict) in verify_batch(&spendings, &Options::default()).iter().flatten().enumerate()
            {
                // SAFETY: there is room for `verdict_count` verdicts, which is how many there are.
                unsafe { verdicts.add(index).write(CVerdict::of(verdict)) };
            }
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn simval_check_policy(
    spending: &CSpending,
    height: u32,
    limits: Option<&CPolicy>,
    verdict: &mut MaybeUninit<CVerdict>,
) -> i32 {
    status(|| {
        // SAFETY: the header's conditions.
        let (transaction, spent) = unsafe { spending.parse() }?;
        let (limits, mut policy) = (limits.copied().unwrap_or_default(), Policy::default());
        let set = |limit: u32| (limit != 0).then_some(limit);
        policy.activation_height = limits.activation_height;
        policy.max_weight =
            set(limits.max_weight).map_or(policy.max_weight, |weight| Weight::from_wu(weight.into()));
        policy.max_cost = set(limits.max_cost).map(MilliWeight);
        policy.max_cells = set(limits.max_cells).map(Cells);
        policy.max_program_bytes = set(limits.max_program_bytes).map(|bytes| bytes as usize);
        Some(verdict.write(match check_policy(&transaction, &spent, height, &policy).ok()? {
            Admission::Accepted { cost_milliweight, .. } => CVerdict::new(VALID, cost_milliweight, "OK"),
            Admission::NonStandard(reason) => CVerdict::new(NON_STANDARD, 0, reason.name()),
            Admission::Invalid { error, .. } => CVerdict::new(INVALID, 0, error.name()),
            _ => CVerdict::new(UNDECIDED, 0, "UNDECIDED"),
        }))
    })
}

#[cfg(test)]
mod tests {
    use bitcoin::consensus::serialize;

    use super::*;

    #[test]
    fn the_header_has_the_same_constants_and_functions() {
        let starting =
            |text: &'static str, prefix| text.lines().filter_map(move |line| line.strip_prefix(prefix));
        let (code, header) = (include_str!("native.rs"), include_str!("../include/simval.h"));
        let constants = starting(code, "const ").map(|line| line.replace(": i32 =", "").replace(';', ""));
        assert_eq!(Vec::from_iter(constants), Vec::from_iter(starting(header, "#define SIMVAL_").skip(1)));
        let name = |line: &'static str| line.split('(').next();
        assert!(
            starting(code, "unsafe extern \"C\" fn ").map(name).eq(starting(header, "int32_t ").map(name))
        );
    }

    #[test]
    fn a_batch_names_every_error_and_refuses_a_wrong_count() {
        let vectors = simval_testkit::vectors::all();
        let bytes = Vec::from_iter(
            vectors.iter().map(|(.., case)| (serialize(&case.transaction), serialize(&case.spent[0]))),
        );
        let view = |(tx, spent): &(Vec<u8>, Vec<u8>)| CSpending {
            transaction: tx.as_ptr(),
            transaction_len: tx.len(),
            spent: spent.as_ptr(),
            spent_len: spent.len(),
        };
        let spendings = Vec::from_iter(bytes.iter().map(view));
        let mut verdicts = Vec::from_iter(vectors.iter().map(|_| CVerdict::new(-1, 0, "")));
        // SAFETY: every pointer is to a live vector of at least the length given.
        let mut call = |count| unsafe {
            simval_verify_batch(spendings.as_ptr(), spendings.len(), verdicts.as_mut_ptr(), count)
        };
        assert_eq!([call(1), call(vectors.len())], [BAD_CALL, DONE]);
        for ((_, result, _), verdict) in vectors.iter().zip(&verdicts) {
            assert_eq!(std::ffi::CStr::from_bytes_until_nul(&verdict.name).unwrap().to_str(), Ok(*result));
            assert_eq!(verdict.kind == INVALID, !matches!(*result, "OK" | "NOT_SIMPLICITY"));
        }
        assert_eq!(status::<()>(|| panic!("a fault of ours")), TRANSIENT);
    }
}
