//! Jets as functions on values.

use std::fmt;
use std::sync::OnceLock;

use bitcoin::{Transaction, absolute, transaction};
use simval_consensus::Chain;
use simval_jets::{Context, Halt, Jets, VALUE_WORDS_MAX};
use simval_language::{JetId, JetSpec, Shape, bits};
use simval_primitives::bitcoin::Env;
use simval_primitives::{InputEnv, ScriptSigs, TapLeaf, TransactionEnv};

use crate::{Arrow, Cause, Type, Value, Width};

/// One of the jets that are deployed on a chain. Where no chain is named, that is Bitcoin.
#[derive(Clone, Copy)]
pub struct Jet(&'static Row);

struct Row {
    table: &'static Jets,
    id: JetId,
    arrow: Arrow,
}

impl Jet {
    /// Every jet.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::all_on(Chain::Bitcoin)
    }

    /// Every jet of `chain`.
    pub fn all_on(chain: Chain) -> impl Iterator<Item = Self> {
        // All Elements chains have the same jets.
        static ROWS: [OnceLock<Vec<Row>>; 2] = [const { OnceLock::new() }; 2];
        let rows = ROWS[usize::from(chain != Chain::Bitcoin)].get_or_init(|| {
            let table = chain.jets().expect("there is memory for a table of jets");
            let arrow =
                |spec: &JetSpec| Arrow { source: type_of(&spec.source), target: type_of(&spec.target) };
            table.ids().map(|id| Row { table, id, arrow: arrow(table.spec(id)) }).collect()
        });
        rows.iter().map(Self)
    }

    /// The jet of this name, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        Self::named_on(Chain::Bitcoin, name)
    }

    /// The jet of this name on `chain`, if there is one.
    pub fn named_on(chain: Chain, name: &str) -> Option<Self> {
        Self::all_on(chain).find(|jet| jet.name() == name)
    }

    /// Its name, as libsimplicity spells it.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// Its type.
    pub fn arrow(self) -> &'static Arrow {
        &self.0.arrow
    }

    /// Whether it is of the chain's own family, and so needs an environment. The others compute the same on every chain.
    pub fn reads_transaction(self) -> bool {
        self.spec().path[0] == 1
    }

    /// Its row in the table of jets.
    #[doc(hidden)]
    pub fn spec(self) -> &'static JetSpec {
        self.0.table.spec(self.0.id)
    }
}

impl PartialEq for Jet {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Jet {}

impl std::hash::Hash for Jet {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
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
        return if jet.reads_transaction() { Err(Cause::NoTransaction) } else { call_on_blank(jet, input) };
    };
    let Arrow { source, target } = jet.arrow();
    let (mut read, mut written) = ([0; VALUE_WORDS_MAX], [0; VALUE_WORDS_MAX]);
    let mut at = 0;
    for (tag, padding) in input.tags(source).ok_or(Cause::IllTyped)? {
        bits::put(&mut read, at, tag);
        at += 1 + padding as usize;
    }
    let mut context = Context::new(env).map_err(|_| Cause::OutOfMemory)?;
    let id = if std::ptr::eq(context.jets(), jet.0.table) {
        jet.0.id
    } else {
        // A core jet has one implementation, which every table has under the same name.
        context.jets().find(jet.name()).filter(|_| !jet.reads_transaction()).ok_or(Cause::NoTransaction)?
    };
    context.call(id, &read, &mut written).map_err(|halt| match halt {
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

/// Native code always takes an environment, though only a chain's own family looks at it.
fn call_on_blank(jet: Jet, input: &Value) -> Result<Value, Cause> {
    let (version, lock_time) = (transaction::Version::TWO, absolute::LockTime::ZERO);
    let blank = Transaction { version, lock_time, input: Vec::new(), output: Vec::new() };
    let leaf = TapLeaf::new(&[0; 33], &[0; 32]).expect("33 bytes make a control block");
    let shared = Env::of_parsed(&blank, &[], ScriptSigs::Real).map_err(|_| Cause::OutOfMemory)?;
    call(jet, input, Some(&InputEnv::new(&TransactionEnv::Bitcoin(shared), 0, leaf)))
}
