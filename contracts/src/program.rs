//! Expressions that can guard coins.

use std::collections::{HashMap, HashSet};

use simval_consensus::Chain;
use simval_language::Cmr;
use simval_reference::{Arrow, Combinator, Jet, Term};

use crate::layout::Layout;
use crate::{Error, Expr, Leaf, Witnesses, transparent, wire};

/// An expression of type `1 ⊢ 1`, with the jets of one chain.
#[derive(Clone, Debug)]
pub struct Program {
    expr: Expr,
    chain: Chain,
}

impl Program {
    /// A program for Bitcoin. Checks the types of `expr`, in all its branches.
    ///
    /// # Errors
    ///
    /// If it cannot have the type `1 ⊢ 1`.
    pub fn new(expr: Expr) -> Result<Self, Error> {
        Self::on(Chain::Bitcoin, expr)
    }

    /// The same for `chain`. Each jet of another chain gives way to this chain's jet of the same name and type.
    ///
    /// That changes the roots above it, so a root that was taken from `expr` beforehand no longer fits. And a jet that
    /// reads the transaction may compute another value there, as `outputs_hash` does: a constant that was right for
    /// one chain then locks the coins on the other.
    ///
    /// # Errors
    ///
    /// The same, and if `chain` has no such jet.
    pub fn on(chain: Chain, expr: Expr) -> Result<Self, Error> {
        let mut moves = HashMap::new();
        for jet in jets_of(&expr) {
            let (name, has_its_type) = (jet.name(), |other: &Jet| other.arrow() == jet.arrow());
            let moved =
                Jet::named_on(chain, name).filter(has_its_type).ok_or(Error::NoSuchJetOn { name, chain })?;
            moves.extend((moved != jet).then_some((jet, moved)));
        }
        let expr = if moves.is_empty() {
            expr
        } else {
            let layout = Layout::of(&expr);
            layout.rebuild(|node| {
                let Combinator::Jet(jet) = layout.origins[node].combinator() else { return None };
                Some(layout.origins[node].replaced_by(Combinator::Jet(*moves.get(jet)?)))
            })
        };
        expr.to_term_as(&Arrow::program(), &Witnesses::new())?;
        Ok(Self { expr, chain })
    }

    /// Reads a program that a compiler wrote with the jets of `chain`. It need not be pruned or shared, and may have
    /// `fail` nodes. Each witness is named by the number of its node.
    ///
    /// # Errors
    ///
    /// If the bytes are no such program.
    #[track_caller]
    pub fn decode(chain: Chain, bytes: &[u8]) -> Result<Self, Error> {
        Self::on(chain, wire::decode(chain, bytes)?)
    }

    /// Reads the witness data that goes with the program as it is, unpruned.
    ///
    /// # Errors
    ///
    /// Unless `data` is exactly one value for each witness node.
    pub fn decode_witnesses(&self, data: &[u8]) -> Result<Witnesses, Error> {
        let (origins, values) = (Layout::of(&self.expr).origins, wire::read_values(&self.term(), data)?);
        let named =
            values.into_iter().filter_map(|(node, value)| Some((origins[node].witness_name()?, value)));
        Ok(Witnesses(named.map(|(name, value)| (name.to_string(), value)).collect()))
    }

    /// The program as it is, unpruned, in the form that [`decode`](Self::decode) reads.
    pub fn to_bytes(&self) -> Vec<u8> {
        wire::encode(&self.term()).program
    }

    fn term(&self) -> Term {
        self.expr.to_term_as(&Arrow::program(), &Witnesses::new()).expect("its types were checked")
    }

    /// The chain that it is for.
    pub fn chain(&self) -> Chain {
        self.chain
    }

    /// The jets that it has, each once.
    pub fn jets(&self) -> Vec<Jet> {
        jets_of(&self.expr)
    }

    /// The expression.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// Its commitment root.
    pub fn cmr(&self) -> Cmr {
        self.expr.cmr()
    }

    /// Its taproot leaf.
    pub fn leaf(&self) -> Leaf {
        Leaf::simplicity(self.cmr())
    }

    /// The same program with a jet for each [specification](transparent::specification) in it, outermost first.
    ///
    /// That changes the CMR, so do it before making the address. The second child of a `disconnect` stays as it is, and
    /// the new CMR does not depend on it.
    ///
    /// # Errors
    ///
    /// If such a child needs other types than those of a jet that was swapped in.
    pub fn with_jets(&self) -> Result<Self, Error> {
        self.with_jets_where(|_| true)
    }

    /// The same as [`with_jets`](Self::with_jets), for only the jets whose names `allowed` accepts.
    ///
    /// # Errors
    ///
    /// The same.
    pub fn with_jets_where(&self, allowed: impl Fn(&str) -> bool) -> Result<Self, Error> {
        Self::on(self.chain, transparent::swap_in_jets(&self.expr, allowed)?)
    }
}

fn jets_of(expr: &Expr) -> Vec<Jet> {
    let (mut seen, origins) = (HashSet::new(), Layout::of(expr).origins);
    let jet_of = |expr: &Expr| if let Combinator::Jet(jet) = expr.combinator() { Some(*jet) } else { None };
    origins.into_iter().filter_map(jet_of).filter(|&jet| seen.insert(jet)).collect()
}
