//! Static analysis: a bound on each of the four measures, in one pass over the DAG.

use std::num::Saturating;

use crate::Combinator::{
    AssertL, AssertR, Case, Comp, Disconnect, Drop, Fail, Iden, InjL, InjR, Jet, Pair, Take, Unit, Witness,
    Word,
};
use crate::translation::Mode;
use crate::{Arrow, Measures, Node, Term, Translation, Type};

type Count = Saturating<u64>;

const ZERO: Count = Saturating(0);

fn cells(ty: &Type) -> Count {
    Saturating(ty.bit_size())
}

impl Term {
    /// What no run of this translation exceeds, on any input. `peak_cells` is the paper's cellBnd, or its TCO form.
    pub fn bounds(&self, translation: Translation) -> Measures {
        // Counting frames is counting cells, with every frame taken to have one.
        let peak = |size: fn(&Type) -> Count| {
            let extra = match translation {
                Translation::Plain => self.extra_space(size),
                Translation::Tco => self.extra_space_tco(size),
            };
            (size(&self.arrow().source) + size(&self.arrow().target) + extra).0
        };
        Measures {
            instructions: self.instructions(Mode::of(translation)).0,
            cells_copied: self.cells_copied().0,
            peak_cells: peak(cells),
            peak_frames: peak(|_| Saturating(1)),
        }
    }

    /// The root's figure, where `rule` gives a node's from those of its children. One that it lacks has the default.
    fn fold<T: Copy + Default>(&self, rule: impl Fn(&Node, &Arrow, [T; 2]) -> T) -> T {
        let mut figures = Vec::with_capacity(self.nodes().len());
        for (node, arrow) in self.nodes().iter().zip(self.arrows()) {
            let children = node.children().map(|child| child.map_or(T::default(), |&child| figures[child]));
            figures.push(rule(node, arrow, children));
        }
        figures[self.root()]
    }

    /// extraCellBnd.
    fn extra_space(&self, size: fn(&Type) -> Count) -> Count {
        self.fold(|node, _, [n, m]: [Count; 2]| match *node {
            Comp(s, _) => size(&self.arrows()[s].target) + n.max(m),
            Disconnect(s, _) => size(&self.arrows()[s].source) + size(&self.arrows()[s].target) + n.max(m),
            _ => n.max(m),
        })
    }

    /// extraCellBndᵗᶜᵒ. A node that may free r cells needs max(n₁ − r, n₂) more than are in use.
    fn extra_space_tco(&self, size: fn(&Type) -> Count) -> Count {
        let (n1, n2) = self.fold(|node, _, [(n1, n2), (m1, m2)]: [(Count, Count); 2]| match *node {
            Comp(s, _) => {
                let b = size(&self.arrows()[s].target);
                ((b + n1).max(m1).max(b + m2), b + n2)
            }
            Pair(..) => (m1, n1.max(n2).max(m2)),
            Disconnect(s, _) => {
                let (p, q) = (size(&self.arrows()[s].source), size(&self.arrows()[s].target));
                ((q + (p + n2).max(n1).max(m2)).max(m1), p)
            }
            _ => (n1.max(m1), n2.max(m2)),
        });
        n1.max(n2)
    }

    /// Both translations copy the same cells.
    fn cells_copied(&self) -> Count {
        self.fold(|node, Arrow { source, target }, [n, m]: [Count; 2]| match node {
            Iden => cells(source),
            Case(..) => n.max(m),
            Disconnect(..) => cells(source) + cells(target.half(false)) + n + m,
            _ => n + m,
        })
    }

    fn instructions(&self, mode: Mode) -> Count {
        let in_each_mode = self.fold(|node, arrow, children| {
            [Mode::Plain, Mode::TcoOff, Mode::TcoOn].map(|mode| instructions(node, arrow, children, mode))
        });
        in_each_mode[mode as usize]
    }
}

fn instructions(
    node: &Node,
    Arrow { source, target }: &Arrow,
    children: [[Count; 3]; 2],
    mode: Mode,
) -> Count {
    let [s, t] = children.map(|child| move |mode: Mode| child[mode as usize]);
    let n = Saturating;
    let once_if = |holds: bool| n(u64::from(holds));
    let (drops_input, moves_back) = (once_if(mode == Mode::TcoOn), once_if(mode != Mode::TcoOn));
    let drops_own_frame = once_if(mode == Mode::Plain);
    // Reading or writing a value takes two instructions for each tag, and it has no more tags than cells.
    let transfer = |ty| n(2) * cells(ty);
    let (own, below) = match node {
        Iden => (n(1) + drops_input, ZERO),
        Comp(..) => (n(2) + drops_own_frame, s(mode) + t(mode.on())),
        Unit | Fail(_) | Witness(None) => (n(1), ZERO),
        InjL(_) | InjR(_) => (n(2), s(mode)),
        Case(..) | AssertL(..) | AssertR(..) => (n(2) + moves_back, s(mode).max(t(mode))),
        Pair(..) => (ZERO, s(mode.off()) + t(mode)),
        Take(_) => (ZERO, s(mode)),
        Drop(_) => (n(1) + moves_back, s(mode)),
        Witness(Some(_)) | Word(_) => (transfer(target) + drops_input, ZERO),
        // A jet that fails executes `crash` in place of its output.
        Jet(_) => (transfer(source) + n(1) + (transfer(target) + drops_input).max(n(1)), ZERO),
        Disconnect(..) => {
            (n(7 + 2 * 256) + drops_input + n(2) * drops_own_frame, s(mode.on()) + t(mode.on()))
        }
    };
    own + below
}
