//! The other end of `driver.ml`.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::{BufRead, BufReader, BufWriter, Lines, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use simval_contracts::combinators::word;
use simval_contracts::reference::{Combinator, Failure, Graph, Jet, Node, Term, TypeForm};
use simval_contracts::{Cmr, Type, Value, Word};
use simval_platform::Digest;
use simval_testkit::{pack, unpack};

pub struct Driver {
    process: Child,
    input: BufWriter<ChildStdin>,
    output: Lines<BufReader<ChildStdout>>,
    /// The position of each type that it has been told of.
    types: HashMap<Type, usize>,
}

impl Driver {
    pub fn start(path: &OsStr) -> Self {
        let process = Command::new(path).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process = process.unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let input = BufWriter::new(process.stdin.take().expect("it is piped"));
        let output = BufReader::new(process.stdout.take().expect("it is piped")).lines();
        Self { process, input, output, types: HashMap::new() }
    }

    pub fn stop(mut self) {
        drop(self.input);
        assert!(self.process.wait().is_ok_and(|status| status.success()), "the driver failed");
    }

    /// Makes `term` the subject of the questions that follow.
    pub fn load(&mut self, term: &Term) {
        self.send("clear");
        self.types.clear();
        for (node, arrow) in term.nodes().iter().zip(term.arrows()) {
            let (source, target) = (self.position(&arrow.source), self.position(&arrow.target));
            self.send(&format!("node {source} {target} {}", show_node(node)));
        }
    }

    /// Fails unless the extracted definitions answer `question` as the Rust did.
    #[track_caller]
    pub fn expect(&mut self, question: &str, rust: &str, case: &str) {
        let coq = self.ask(question);
        assert!(coq == rust, "{case}: {question}\n  Coq:  {coq}\n  Rust: {rust}");
    }

    fn ask(&mut self, question: &str) -> String {
        self.send(question);
        loop {
            self.input.flush().expect("the driver is running");
            let line = self.output.next().and_then(Result::ok).expect("the driver is running");
            match line.strip_prefix("= ") {
                Some(answer) => return answer.into(),
                None => self.send(&supply(&line)),
            }
        }
    }

    fn send(&mut self, line: &str) {
        writeln!(self.input, "{line}").expect("the driver is running");
    }

    fn position(&mut self, ty: &Type) -> usize {
        if !self.types.contains_key(ty) {
            let line = match ty.form() {
                TypeForm::Unit => "one".into(),
                TypeForm::Sum(a, b) => format!("sum {} {}", self.position(a), self.position(b)),
                TypeForm::Product(a, b) => format!("product {} {}", self.position(a), self.position(b)),
            };
            self.send(&line);
            self.types.insert(ty.clone(), self.types.len());
        }
        self.types[ty]
    }
}

/// Answers for the hash and the jets, which the proofs leave abstract.
fn supply(request: &str) -> String {
    let bits = |text: &str| Vec::from_iter(text.chars().skip(1).map(|digit| digit == '1'));
    let digest = |text| Digest::from_bytes(&pack(&bits(text)).try_into().expect("a root has 256 bits"));
    let show_digest = |digest: Digest| show_root(Cmr::from_bytes(digest.to_bytes()));
    match request.split(' ').collect::<Vec<_>>()[..] {
        ["?", "initial", name] => {
            show_digest(Digest::tag(format!("Simplicity\x1fCommitment\x1f{name}").as_bytes()))
        }
        ["?", "compress", state, x, y] => show_digest(digest(state).compress(&digest(x), &digest(y))),
        ["?", "word", value] => show_root(word(Word::from_bits(&bits(value)).expect("it is a word")).cmr()),
        ["?", "jet", name, input] => {
            let jet = Jet::named(name).expect("it came from here");
            let alone = Graph::new([Combinator::Jet(jet)]).expect("it has a node");
            show_result(&alone.evaluate(&crate::random::input_of(jet, bits(input)), None))
        }
        _ => panic!("the driver said: {request}"),
    }
}

fn show_node(node: &Node) -> String {
    let children = node.children().into_iter().flatten().map(usize::to_string);
    let rest = match node {
        Combinator::Jet(jet) => {
            return format!("jet {} {} {}", jet.name(), jet.spec().cost.0, show_root(jet.spec().cmr));
        }
        Combinator::AssertL(_, hidden) | Combinator::AssertR(hidden, _) => vec![show_root(*hidden)],
        Combinator::Fail(entropy) => entropy.map(show_root).into(),
        Combinator::Witness(Some(value)) => vec![show_value(value)],
        Combinator::Word(word) => vec![word.width().bits().ilog2().to_string(), show_value(word.value())],
        _ => vec![],
    };
    Vec::from_iter([node.name().into()].into_iter().chain(children).chain(rest)).join(" ")
}

pub fn show_cells(cells: impl IntoIterator<Item = impl Into<Option<bool>>>) -> String {
    let symbols = cells.into_iter().map(|cell| cell.into().map_or('?', |bit| if bit { '1' } else { '0' }));
    [':'].into_iter().chain(symbols).collect()
}

pub fn show_root(root: Cmr) -> String {
    show_cells(unpack(&root.to_bytes()))
}

pub fn show_value(value: &Value) -> String {
    show_cells(value.to_bits())
}

pub fn show_result(result: &Result<Value, Failure>) -> String {
    result.as_ref().map_or("fails".into(), show_value)
}
