//! Types in the paper's notation, even while they are partly unknown, infinite or too large to show.

use std::fmt;

use crate::unify::{Binding, Solver, Var};

/// The type as far as it is known, with `_` for what is free and `…` for what is too much to show.
pub(crate) fn describe(solver: &mut Solver, var: Var) -> String {
    const SHOWN_CHARS: usize = 100;
    let mut fuel = 1 << 14;
    let text = sketch(solver, var, 40, &mut fuel).to_string();
    let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(&text);
    text.char_indices()
        .nth(SHOWN_CHARS)
        .map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

fn sketch(solver: &mut Solver, var: Var, depth: u32, fuel: &mut u32) -> Sketch {
    let (sign, a, b) = match solver.binding(var) {
        Binding::Free | Binding::Same(_) => return Sketch::Text("_".into()),
        Binding::Unit => return Sketch::Unit,
        _ if depth == 0 || *fuel == 0 => return Sketch::Text("…".into()),
        Binding::Sum(a, b) => ('+', a, b),
        Binding::Product(a, b) => ('×', a, b),
    };
    *fuel -= 1;
    let first = sketch(solver, a, depth - 1, fuel);
    let second = match first {
        Sketch::Word(bits) if solver.find(a) == solver.find(b) => Sketch::Word(bits),
        _ => sketch(solver, b, depth - 1, fuel),
    };
    match (first, sign, second) {
        (Sketch::Unit, '+', Sketch::Unit) => Sketch::Word(1),
        (Sketch::Word(high), '×', Sketch::Word(low)) if high == low => Sketch::Word(high + low),
        (first, _, second) => Sketch::Text(format!("({first} {sign} {second})")),
    }
}

enum Sketch {
    Unit,
    Word(u64),
    Text(String),
}

impl fmt::Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unit => f.write_str("1"),
            Self::Word(1) => f.write_str("2"),
            Self::Word(bits) => write!(f, "2^{bits}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}
