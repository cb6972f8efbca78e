//! Expressions before they have types, and their commitment roots.

use simval_language::{Cmr, Tag};

use crate::{Jet, Value, Word};

/// One combinator, over children of type `C`, with `W` for what a `witness` holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Combinator<C, W> {
    /// `iden : A ⊢ A`.
    Iden,
    /// `comp s t : A ⊢ C`, for `s : A ⊢ B` and `t : B ⊢ C`.
    Comp(C, C),
    /// `unit : A ⊢ 1`.
    Unit,
    /// `injl t : A ⊢ B + C`, for `t : A ⊢ B`.
    InjL(C),
    /// `injr t : A ⊢ B + C`, for `t : A ⊢ C`.
    InjR(C),
    /// `case s t : (A + B) × C ⊢ D`, for `s : A × C ⊢ D` and `t : B × C ⊢ D`.
    Case(C, C),
    /// `pair s t : A ⊢ B × C`, for `s : A ⊢ B` and `t : A ⊢ C`.
    Pair(C, C),
    /// `take t : A × B ⊢ C`, for `t : A ⊢ C`.
    Take(C),
    /// `drop t : A × B ⊢ C`, for `t : B ⊢ C`.
    Drop(C),
    /// A `case` of whose right branch only the root is left.
    AssertL(C, Cmr),
    /// A `case` of whose left branch only the root is left.
    AssertR(Cmr, C),
    /// `fail : A ⊢ B`, with 512 bits that go into its root.
    Fail([Cmr; 2]),
    /// `witness b : A ⊢ B`.
    Witness(W),
    /// `disconnect s t : A ⊢ B × D`, for `s : 2^256 × A ⊢ B × C` and `t : C ⊢ D`.
    Disconnect(C, C),
    /// A constant, of type `1 ⊢ 2^n`.
    Word(Word),
    /// A deployed jet.
    Jet(Jet),
}

impl<C, W> Combinator<C, W> {
    /// Its first and second child. The one child of `assertr` is the second.
    pub fn children(&self) -> [Option<&C>; 2] {
        match self {
            Self::Iden | Self::Unit | Self::Fail(_) | Self::Witness(_) | Self::Word(_) | Self::Jet(_) => {
                [None; 2]
            }
            Self::InjL(s) | Self::InjR(s) | Self::Take(s) | Self::Drop(s) | Self::AssertL(s, _) => {
                [Some(s), None]
            }
            Self::AssertR(_, t) => [None, Some(t)],
            Self::Comp(s, t) | Self::Case(s, t) | Self::Pair(s, t) | Self::Disconnect(s, t) => {
                [Some(s), Some(t)]
            }
        }
    }

    /// The same combinator over other children, which are asked for in order, or with another witness.
    #[doc(hidden)]
    pub fn map<'a, D, X>(
        &'a self,
        mut child: impl FnMut(&'a C) -> D,
        witness: impl FnOnce(&'a W) -> X,
    ) -> Combinator<D, X> {
        match self {
            Self::Iden => Combinator::Iden,
            Self::Comp(s, t) => Combinator::Comp(child(s), child(t)),
            Self::Unit => Combinator::Unit,
            Self::InjL(t) => Combinator::InjL(child(t)),
            Self::InjR(t) => Combinator::InjR(child(t)),
            Self::Case(s, t) => Combinator::Case(child(s), child(t)),
            Self::Pair(s, t) => Combinator::Pair(child(s), child(t)),
            Self::Take(t) => Combinator::Take(child(t)),
            Self::Drop(t) => Combinator::Drop(child(t)),
            Self::AssertL(s, h) => Combinator::AssertL(child(s), *h),
            Self::AssertR(h, t) => Combinator::AssertR(*h, child(t)),
            Self::Fail(entropy) => Combinator::Fail(*entropy),
            Self::Witness(value) => Combinator::Witness(witness(value)),
            Self::Disconnect(s, t) => Combinator::Disconnect(child(s), child(t)),
            Self::Word(word) => Combinator::Word(word.clone()),
            Self::Jet(jet) => Combinator::Jet(*jet),
        }
    }

    /// Its commitment root, given those of its children.
    #[doc(hidden)]
    pub fn cmr(&self, root_of: impl Fn(&C) -> Cmr) -> Cmr {
        let none = Cmr::from_words([0; 4]);
        let [s, t] = self.children().map(|child| child.map_or(none, &root_of));
        match self {
            Self::Iden => Tag::Iden.commit(s, t),
            Self::Comp(..) => Tag::Comp.commit(s, t),
            Self::Unit => Tag::Unit.commit(s, t),
            Self::InjL(_) => Tag::InjL.commit(s, t),
            Self::InjR(_) => Tag::InjR.commit(s, t),
            Self::Case(..) => Tag::Case.commit(s, t),
            Self::Pair(..) => Tag::Pair.commit(s, t),
            Self::Take(_) => Tag::Take.commit(s, t),
            Self::Drop(_) => Tag::Drop.commit(s, t),
            Self::AssertL(_, h) => Tag::Case.commit(s, *h),
            Self::AssertR(h, _) => Tag::Case.commit(*h, t),
            Self::Fail([x, y]) => Tag::Fail.commit(*x, *y),
            Self::Witness(_) => Tag::Witness.commit(s, t),
            Self::Disconnect(..) => Tag::Disconnect.commit(s, t),
            Self::Word(word) => word.cmr(),
            Self::Jet(jet) => jet.spec().cmr,
        }
    }

    /// The name of the combinator, or of the jet.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Iden => "iden",
            Self::Comp(..) => "comp",
            Self::Unit => "unit",
            Self::InjL(_) => "injl",
            Self::InjR(_) => "injr",
            Self::Case(..) => "case",
            Self::Pair(..) => "pair",
            Self::Take(_) => "take",
            Self::Drop(_) => "drop",
            Self::AssertL(..) => "assertl",
            Self::AssertR(..) => "assertr",
            Self::Fail(_) => "fail",
            Self::Witness(_) => "witness",
            Self::Disconnect(..) => "disconnect",
            Self::Word(_) => "word",
            Self::Jet(jet) => jet.name(),
        }
    }
}

/// A node of a [`Graph`]. It names its children by position, and a witness may still lack its value.
pub type Node = Combinator<usize, Option<Value>>;

/// An expression as a DAG: children come before their parents, and the last node is the root.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) nodes: Vec<Node>,
    cmrs: Vec<Cmr>,
}

impl Graph {
    /// `None` if there is no node, or if a child does not come before its parent.
    pub fn new(nodes: impl IntoIterator<Item = Node>) -> Option<Self> {
        let nodes: Vec<Node> = nodes.into_iter().collect();
        let mut cmrs: Vec<Cmr> = Vec::with_capacity(nodes.len());
        for node in &nodes {
            if node.children().into_iter().flatten().any(|&child| child >= cmrs.len()) {
                return None;
            }
            cmrs.push(node.cmr(|&child| cmrs[child]));
        }
        (!nodes.is_empty()).then_some(Self { nodes, cmrs })
    }

    /// The nodes.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The position of the last node.
    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The commitment root of each node.
    pub fn cmrs(&self) -> &[Cmr] {
        &self.cmrs
    }

    /// The commitment root of the whole expression.
    pub fn cmr(&self) -> Cmr {
        self.cmrs[self.root()]
    }

    /// The number of combinators in the expression as a tree. It stops growing at `u64::MAX`.
    pub fn tree_size(&self) -> u64 {
        let mut sizes = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let children = node.children().into_iter().flatten();
            sizes.push(children.fold(1u64, |size, &child| size.saturating_add(sizes[child])));
        }
        sizes[self.root()]
    }
}
