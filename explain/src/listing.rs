//! A program as an indented listing, and as a Graphviz graph. Both show only the nodes nearest the root.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use simval_language::{Decoded, NodeId, Typed};

use crate::show;
use crate::type_names::TypeNames;

const INDENT_MAX: usize = 24;
const LABEL_CHARS_MAX: usize = 28;

pub(crate) struct Listing<'a> {
    program: &'a Decoded<'a>,
    max_nodes: usize,
    /// Each node that is shown, with its number of parents among those.
    shown: BTreeMap<NodeId, usize>,
    /// The nodes that stand in for a `fail`.
    fails: &'a [NodeId],
}

impl<'a> Listing<'a> {
    /// Chooses at most `max_nodes` nodes, breadth first from the root.
    pub(crate) fn new(program: &'a Decoded<'a>, max_nodes: usize, fails: &'a [NodeId]) -> Self {
        let mut listing = Self { program, max_nodes, shown: BTreeMap::new(), fails };
        let mut queue = VecDeque::from([program.root()]);
        while let Some(node) = queue.pop_front() {
            if let Some(parents) = listing.shown.get_mut(&node) {
                *parents += 1;
            } else if listing.shown.len() < max_nodes {
                listing.shown.insert(node, 1);
                queue.extend(listing.children(node));
            }
        }
        listing
    }

    fn children(&self, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.program.nodes()[node.index()].children().into_iter().flatten()
    }

    fn label(&self, node: NodeId) -> String {
        if self.fails.contains(&node) { "fail".into() } else { show::node(self.program, node) }
    }

    fn left_out(&self) -> Option<String> {
        let (shown, all) = (self.shown.len(), self.program.nodes().len());
        (shown < all).then(|| format!("… {} of {all} nodes are left out; see --max-nodes", all - shown))
    }

    /// Each node above its children. A shared node is written out once, as `$7 = …`, and later by that name.
    pub(crate) fn lines(&self, typed: Option<&Typed>) -> Vec<String> {
        let (mut written, mut lines) = (BTreeSet::new(), Vec::new());
        let mut typing = typed.map(|typed| (typed, TypeNames::new(typed)));
        let mut pending = vec![(self.program.root(), 0)];
        while let Some((node, depth)) = pending.pop() {
            let text = match self.shown.get(&node) {
                None => "…".into(),
                Some(_) if !written.insert(node) => format!("${}", node.0),
                Some(&parents) => {
                    pending.extend(self.children(node).rev().map(|child| (child, depth + 1)));
                    let name = if parents > 1 { format!("${} = ", node.0) } else { String::new() };
                    let types = typing.as_mut().filter(|_| self.program.hidden_root(node).is_none()).map(
                        |(typed, names)| {
                            format!(
                                "  : {} → {}",
                                names.of(typed.arrow(node).source),
                                names.of(typed.arrow(node).target)
                            )
                        },
                    );
                    format!("{name}{}{}", self.label(node), types.unwrap_or_default())
                }
            };
            lines.push(format!("{:>7}  {}{text}", node.0, "  ".repeat(depth.min(INDENT_MAX))));
        }
        lines.extend(self.left_out());
        let definitions = typing.map(|(_, names)| names.definitions(self.max_nodes)).unwrap_or_default();
        lines.extend((!definitions.is_empty()).then(|| "where".into()).into_iter().chain(definitions));
        lines
    }

    /// Labels hold only our own names and hex digits, so nothing in a program can act as Graphviz syntax.
    pub(crate) fn graph(&self) -> String {
        let mut text = String::from(
            "digraph program {\n  ordering=out;\n  node [shape=box, style=\"rounded,filled\", fontname=\"sans-serif\"];\n",
        );
        for &node in self.shown.keys().rev() {
            let label = self.label(node);
            let colour = match label.split(' ').next() {
                Some("jet") => "lightblue",
                Some("witness") => "khaki",
                Some("word") => "palegreen",
                Some("hidden") => "lightgrey",
                _ => "white",
            };
            let is_cut = label.len() > LABEL_CHARS_MAX && colour != "lightblue";
            let label = if is_cut { format!("{label:.LABEL_CHARS_MAX$}…") } else { label };
            text += &format!("  n{0} [label=\"{0}: {label}\", fillcolor={colour}];\n", node.0);
            for child in self.children(node) {
                text += &format!("  n{} -> n{};\n", node.0, child.0);
                if !self.shown.contains_key(&child) {
                    text += &format!("  n{} [label=\"…\", shape=plaintext, style=solid];\n", child.0);
                }
            }
        }
        text + &self.left_out().map(|note| format!("  label=\"{note}\";\n")).unwrap_or_default() + "}\n"
    }
}
