//! A program as an indented listing, and as a Graphviz graph. Both show only the nodes nearest the root.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use simval_language::{Decoded, NodeId, Typed};

use crate::show;

const INDENT_MAX: usize = 24;
const LABEL_CHARS_MAX: usize = 28;

fn children(program: &Decoded, node: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
    program.nodes()[node.index()].children().into_iter().flatten()
}

/// At most `count` nodes, breadth first from the root, each with its number of parents among them.
fn nearest(program: &Decoded, count: usize) -> BTreeMap<NodeId, usize> {
    let (mut shown, mut queue) = (BTreeMap::new(), VecDeque::from([program.root()]));
    while let Some(node) = queue.pop_front() {
        if let Some(parents) = shown.get_mut(&node) {
            *parents += 1;
        } else if shown.len() < count {
            shown.insert(node, 1);
            queue.extend(children(program, node));
        }
    }
    shown
}

fn left_out(program: &Decoded, shown: usize) -> Option<String> {
    (shown < program.nodes().len()).then(|| {
        format!(
            "… {} of {} nodes are left out; see --max-nodes",
            program.nodes().len() - shown,
            program.nodes().len()
        )
    })
}

pub(super) fn arrow(program: &Typed, node: NodeId) -> String {
    let arrow = program.arrow(node);
    format!("{} → {}", program.types().sketch(arrow.source), program.types().sketch(arrow.target))
}

/// Each node above its children. A shared node is written out once, as `$7 = …`, and later by that name.
pub(super) fn lines(program: &Decoded, typed: Option<&Typed>, count: usize) -> Vec<String> {
    let (shown, mut written, mut lines) = (nearest(program, count), BTreeSet::new(), Vec::new());
    let mut pending = vec![(program.root(), 0)];
    while let Some((node, depth)) = pending.pop() {
        let text = match shown.get(&node) {
            None => "…".into(),
            Some(_) if !written.insert(node) => format!("${}", node.0),
            Some(&parents) => {
                pending.extend(children(program, node).rev().map(|child| (child, depth + 1)));
                let name = if parents > 1 { format!("${} = ", node.0) } else { String::new() };
                let types = typed
                    .filter(|_| program.hidden_root(node).is_none())
                    .map(|typed| format!("  : {}", arrow(typed, node)));
                format!("{name}{}{}", show::node(program, node), types.unwrap_or_default())
            }
        };
        lines.push(format!("{:>7}  {}{text}", node.0, "  ".repeat(depth.min(INDENT_MAX))));
    }
    lines.extend(left_out(program, shown.len()));
    lines
}

/// Labels hold only our own names and hex digits, so nothing in a program can act as Graphviz syntax.
pub(super) fn graph(program: &Decoded, count: usize) -> String {
    let shown = nearest(program, count);
    let mut text = String::from(
        "digraph program {\n  ordering=out;\n  node [shape=box, style=\"rounded,filled\", fontname=\"sans-serif\"];\n",
    );
    for &node in shown.keys().rev() {
        let label = show::node(program, node);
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
        for child in children(program, node) {
            text += &format!("  n{} -> n{};\n", node.0, child.0);
            if !shown.contains_key(&child) {
                text += &format!("  n{} [label=\"…\", shape=plaintext, style=solid];\n", child.0);
            }
        }
    }
    text + &left_out(program, shown.len()).map(|note| format!("  label=\"{note}\";\n")).unwrap_or_default()
        + "}\n"
}
