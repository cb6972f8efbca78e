//! Holds `simval.h` against the code: the Rust types become assertions, which a C compiler checks on the header.

use std::collections::BTreeSet;
use std::io::Write;
use std::mem::offset_of;
use std::process::{Command, Stdio};

use super::types::*;
use super::*;

const HEADER: &str = include_str!("../../include/simval.h");

/// A Rust type that crosses the boundary.
trait InC {
    /// The C type that it stands for.
    fn spelling() -> String;
}

macro_rules! spell {
    ($($(for<$($generic:ident),*>)? ($rust:ty) => $c:expr,)*) => {$(
        impl $(<$($generic: InC),*>)? InC for $rust {
            fn spelling() -> String {
                $c.to_string()
            }
        }
    )*};
}

spell! {
    (()) => "void",
    (u8) => "unsigned char",
    (i32) => "int32_t",
    (u32) => "uint32_t",
    (u64) => "uint64_t",
    (usize) => "size_t",
    (CSpending) => "simval_spending",
    (CBlock) => "simval_block",
    (CVerdict) => "simval_verdict",
    (CBlockVerdict) => "simval_block_verdict",
    (CPolicy) => "simval_policy",
    (Text) => "const char *",
    (Option<&[u8; 32]>) => "const unsigned char *",
    (Validator) => "simval_validator",
    for<T> (*const T) => format!("{} const *", T::spelling()),
    for<T> (*mut T) => format!("{} *", T::spelling()),
    for<T> (Option<&T>) => <*const T>::spelling(),
    for<T> (Option<&mut MaybeUninit<T>>) => <*mut T>::spelling(),
    for<T> (Option<Box<T>>) => <*mut T>::spelling(),
}

macro_rules! spell_functions {
    ($(($($parameter:ident)*))*) => {$(
        impl<R: InC, $($parameter: InC),*> InC for unsafe extern "C" fn($($parameter),*) -> R {
            fn spelling() -> String {
                let parameters: &[String] = &[$($parameter::spelling()),*];
                let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
                format!("{}({parameters})", R::spelling())
            }
        }
    )*};
}

spell_functions!(() (A) (A B C D) (A B C D E) (A B C D E F G) (A B C D E F G H));

impl<const LEN: usize> InC for [std::ffi::c_char; LEN] {
    fn spelling() -> String {
        format!("char[{LEN}]")
    }
}

/// The C condition that `place` has the type of what `_sample` gives.
fn has_type<Whole, T: InC>(place: &str, _sample: impl Fn(Whole) -> T) -> String {
    format!("_Generic(&{place}, __typeof__({}) *: 1, default: 0)", T::spelling())
}

macro_rules! constants {
    ($($name:ident)*) => { [$(format!("SIMVAL_{} == {}u", stringify!($name), $name as u64)),*] };
}

macro_rules! functions {
    ($($name:ident($($parameter:tt),*))*) => {
        [$(has_type(stringify!($name), |()| $name as unsafe extern "C" fn($($parameter),*) -> _)),*]
    };
}

/// The pattern does not compile if a field is left out.
macro_rules! structure {
    ($rust:ident { $($field:ident)* }) => {{
        let (c, _complete) = ($rust::spelling(), |$rust { $($field: _),* }| ());
        [
            format!("sizeof({c}) == {} && _Alignof({c}) == {}", size_of::<$rust>(), align_of::<$rust>()),
            $(
                format!("offsetof({c}, {}) == {}", stringify!($field), offset_of!($rust, $field)),
                has_type(&format!("(({c} *)0)->{}", stringify!($field)), |whole: $rust| whole.$field),
            )*
        ]
    }};
}

fn assertions() -> String {
    let constants = constants!(
        DONE TRANSIENT BAD_ARGUMENT BAD_TRANSACTION BAD_SPENT_OUTPUTS BAD_INDEX BAD_VERDICT_COUNT
        UNDECIDED VALID NOT_SIMPLICITY INVALID NON_STANDARD NO_INPUT EMPTY_SCRIPT_SIGS ALLOW_ANNEX ALLOW_OTHER_SCRIPTS
        BAD_BLOCK CAUSE_NONE CAUSE_MEMORY CAUSE_THREADS CAUSE_PANIC NO_TRANSACTION NO_WORKERS LIBSECP256K1
        COMMITMENTS_HOLD READ_ONLY_CACHE
    );
    let functions = functions!(
        simval_validator_new(_, _, _, _)
        simval_validator_new_liquid(_, _, _, _, _)
        simval_validator_free(_)
        simval_verify_input(_, _, _, _)
        simval_verify_transaction(_, _, _, _)
        simval_verify_batch(_, _, _, _, _)
        simval_verify_block(_, _, _, _, _, _, _)
        simval_verify_serialised_block(_, _, _, _)
        simval_check_policy(_, _, _, _, _)
        simval_check_policy_total(_, _, _, _, _, _, _, _)
        simval_last_message()
        simval_last_cause()
        simval_version()
    );
    let conditions = [
        &constants[..],
        &functions,
        &structure!(CSpending { transaction transaction_len spent spent_len }),
        &structure!(CBlock { block block_len spent spent_len }),
        &structure!(CVerdict { kind input cost name }),
        &structure!(CBlockVerdict { verdict transaction spends }),
        &[format!("!__builtin_strcmp(SIMVAL_VERSION, {:?})", env!("CARGO_PKG_VERSION"))],
        &structure!(CPolicy { flags activation_height max_weight max_cost max_cells max_program_bytes }),
    ];
    conditions
        .concat()
        .iter()
        .map(|condition| format!("_Static_assert({condition}, {condition:?});\n"))
        .collect()
}

/// The compiler's complaints, if it has any.
fn check(header: &str) -> Result<(), String> {
    let mut compiler = Command::new("cc")
        .args(["-std=c11", "-Wall", "-Wextra", "-Werror", "-fsyntax-only", "-xc", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("cc is installed");
    write!(compiler.stdin.take().unwrap(), "{header}{}", assertions()).unwrap();
    let output = compiler.wait_with_output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

#[test]
fn the_header_has_the_signatures_layouts_and_constants_of_the_code() {
    check(HEADER).unwrap_or_else(|complaints| panic!("{complaints}"));
}

#[test]
fn nothing_in_the_header_or_the_code_is_left_out_of_that_check() {
    let words = |text: &str| {
        let words = text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
        BTreeSet::from_iter(
            words.filter(|word| word.to_lowercase().starts_with("simval_")).map(str::to_owned),
        )
    };
    let checked = words(&assertions());
    assert_eq!(words(&HEADER.replace("SIMVAL_H\n", "")), checked);
    let code = [include_str!("types.rs").replace("const ", "SIMVAL_"), include_str!("mod.rs").to_owned()];
    let declarations = code.iter().flat_map(|file| file.lines());
    for line in declarations.filter(|line| line.starts_with("pub(super) SIMVAL_") || line.contains("extern"))
    {
        assert!(words(line).is_subset(&checked), "{line}");
    }
}

#[test]
fn the_check_notices_each_kind_of_change() {
    for (right, wrong) in [
        ("SIMVAL_INVALID 3", "SIMVAL_INVALID 2"),
        ("uint32_t height", "int32_t height"),
        ("size_t count,", ""),
        ("void simval_validator_free", "int simval_validator_free"),
        ("const simval_policy *policy", "simval_policy policy"),
        ("uint64_t cost", "double cost"),
        ("name[40]", "name[39]"),
        ("max_cost;\n  uint32_t max_cells", "max_cells;\n  uint32_t max_cost"),
        ("max_program_bytes;", "max_program_bytes, more;"),
    ] {
        let complaints = check(&HEADER.replace(right, wrong)).expect_err(wrong);
        assert!(complaints.contains("assert"), "{complaints}");
    }
}
