//! Jets as functions on values.

use std::fmt;
use std::sync::LazyLock;

use bitcoin::{Transaction, absolute, transaction};
use simval_jets::bitcoin::jets as table;
use simval_jets::{Context, Halt, VALUE_WORDS_MAX};
use simval_language::{JetId, JetSpec, Shape, bits};
use simval_primitives::bitcoin::Env;
use simval_primitives::{InputEnv, ScriptSigs, TapLeaf, TransactionEnv};

use crate::{Arrow, Cause, Type, Value, Width};

/// One of the jets that are deployed on Bitcoin.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Jet(JetId);

impl Jet {
    /// Every jet.
    pub fn all() -> impl Iterator<Item = Self> {
        table().ids().map(Self)
    }

    /// The jet of this name, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        table().find(name).map(Self)
    }

    /// Its name, as libsimplicity spells it.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// Its type.
    pub fn arrow(self) -> &'static Arrow {
        static ARROWS: LazyLock<Vec<Arrow>> = LazyLock::new(|| {
            let specs = Jet::all().map(Jet::spec);
            specs.map(|spec| Arrow { source: type_of(&spec.source), target: type_of(&spec.target) }).collect()
        });
        &ARROWS[self.0.index()]
    }

    /// Its row in the table of jets.
    #[doc(hidden)]
    pub fn spec(self) -> &'static JetSpec {
        table().spec(self.0)
    }
}

impl fmt::Debug for Jet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

fn type_of(shape: &Shape) -> Type {
    match *shape {
        Shape::Unit => Type::unit(),
        Shape::Word(bits) => Type::word(Width::new(bits).expect("the table's words have 2^n bits")),
        Shape::Sum(a, b) => Type::sum(type_of(a), type_of(b)),
        Shape::Product(a, b) => Type::product(type_of(a), type_of(b)),
    }
}

/// Runs a jet's native code.
pub(crate) fn call(jet: Jet, input: &Value, env: Option<&InputEnv>) -> Result<Value, Cause> {
    let Some(env) = env else {
        let reads_transaction = jet.spec().path[0] == 1;
        return if reads_transaction { Err(Cause::NoTransaction) } else { call_on_blank(jet, input) };
    };
    let Arrow { source, target } = jet.arrow();
    let (mut read, mut written) = ([0; VALUE_WORDS_MAX], [0; VALUE_WORDS_MAX]);
    let mut at = 0;
    for (tag, padding) in input.tags(source).ok_or(Cause::IllTyped)? {
        bits::put(&mut read, at, tag);
        at += 1 + padding as usize;
    }
    let mut context = Context::new(env).map_err(|_| Cause::OutOfMemory)?;
    context.call(jet.0, &read, &mut written).map_err(|halt| match halt {
        Halt::Failed => Cause::Jet,
        Halt::OutOfMemory => Cause::OutOfMemory,
    })?;
    let mut at = 0;
    Value::assemble(target, &mut |sum| {
        let tag = bits::get(&written, at);
        at += 1 + sum.padding(tag) as usize;
        Ok(tag)
    })
}

/// Native code always takes an environment, though only the Bitcoin family looks at it.
fn call_on_blank(jet: Jet, input: &Value) -> Result<Value, Cause> {
    let (version, lock_time) = (transaction::Version::TWO, absolute::LockTime::ZERO);
    let blank = Transaction { version, lock_time, input: Vec::new(), output: Vec::new() };
    let leaf = TapLeaf::new(&[0; 33], &[0; 32]).expect("33 bytes make a control block");
    let shared = Env::of_parsed(&blank, &[], ScriptSigs::Real).map_err(|_| Cause::OutOfMemory)?;
    call(jet, input, Some(&InputEnv::new(&TransactionEnv::Bitcoin(shared), 0, leaf)))
}
