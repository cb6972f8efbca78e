//! Transactions with calls of the drop-in, in the form that `clients/cases.h` reads.

use bitcoin::consensus::encode::deserialize_hex;
use bitcoin::hashes::Hash;
use bitcoin::{TxOut, VarInt};
use serde_json::Value;
use simval_consensus::Spend;
use simval_primitives::{Stack, TapLeaf};
use simval_testkit::{Case, Program};

/// The arguments of `execSimplicity`.
#[derive(Clone)]
pub struct Call {
    pub control_block: Vec<u8>,
    pub script: [u8; 32],
    pub index: u32,
    pub min_cost: i64,
    pub budget: i64,
    pub amr: Option<[u8; 32]>,
    pub program: Program,
    /// Only on Elements.
    pub genesis: Option<[u8; 32]>,
    /// The name of its result, where that is known without the oracle's drop-in.
    pub expected: Option<String>,
}

#[derive(Clone)]
pub struct TestCase {
    pub name: String,
    pub case: Case,
    /// What the drop-in is told. It takes the caller's word.
    pub txid: [u8; 32],
    pub calls: Vec<Call>,
}

impl Call {
    /// The call that a node makes for this spend, if the spend has the items for one.
    pub fn of(index: usize, spend: Spend) -> Option<Self> {
        let (script, budget) = (spend.committed_cmr().to_bytes(), spend.budget().to_wu() as i64);
        TapLeaf::new(spend.control_block(), &script)?;
        let size = |len: usize| (VarInt::from(len).size() + len) as i64;
        let with_less =
            |padding: &[u8]| budget - size(padding.len()) + padding.len().checked_sub(1).map_or(0, size);
        Some(Self {
            control_block: spend.control_block().to_vec(),
            script,
            index: index as u32,
            min_cost: spend.padding().map_or(0, with_less),
            budget,
            amr: None,
            genesis: None,
            program: Program { code: spend.program()?.to_vec(), witness: spend.witness_data()?.to_vec() },
            expected: None,
        })
    }

    pub fn expecting(self, result: &str) -> Self {
        Self { expected: Some(result.into()), ..self }
    }
}

impl TestCase {
    /// A call for each Simplicity spend.
    pub fn new(name: impl Into<String>, case: Case) -> Self {
        let calls = case.spending().spends().filter_map(|(index, spend)| Call::of(index, spend)).collect();
        Self { name: name.into(), txid: case.transaction.compute_txid().to_byte_array(), case, calls }
    }

    /// A line of a vector file. A valid spend is asked for its AMR too.
    fn of_record(line: &str) -> Self {
        const NODES_OWN_RULES: [&str; 4] =
            ["WITNESS_MALLEATED", "PROGRAM_MISMATCH", "WRONG_LENGTH", "PADDING_NONZERO"];
        fn text(value: &Value) -> &str {
            value.as_str().unwrap()
        }
        let record: Value = serde_json::from_str(line).unwrap();
        let spent = record["prevouts"]
            .as_array()
            .unwrap()
            .iter()
            .map(|output| deserialize_hex(text(output)).unwrap());
        let case =
            Case { transaction: deserialize_hex(text(&record["tx"])).unwrap(), spent: spent.collect() };
        let mut test_case = Self::new(text(&record["name"]), case);
        for call in &mut test_case.calls {
            let expect = &record["expect"][call.index as usize];
            call.expected =
                Some(text(&expect["result"])).filter(|name| !NODES_OWN_RULES.contains(name)).map(Into::into);
            call.amr = expect["amr"].as_str().map(|amr| deserialize_hex(amr).unwrap());
        }
        test_case
    }
}

pub fn records(lines: &str) -> Vec<TestCase> {
    lines.lines().map(TestCase::of_record).collect()
}

pub fn own_vectors() -> Vec<TestCase> {
    let read = |name| std::fs::read_to_string(format!("../test-vectors/{name}.jsonl")).unwrap();
    records(&["rules", "contracts"].map(read).concat())
}

/// A transaction with its calls, on either chain.
pub trait Encode {
    fn name(&self) -> &str;

    fn calls(&self) -> &[Call];

    /// Writes the serialised transaction, the serialised spent outputs, and the fields of the raw structures.
    fn transaction(&self, out: &mut Encoder);
}

impl Encode for TestCase {
    fn name(&self) -> &str {
        &self.name
    }

    fn calls(&self) -> &[Call] {
        &self.calls
    }

    fn transaction(&self, out: &mut Encoder) {
        let bytes = self.case.serialised();
        out.bytes(&bytes.transaction).bytes(&bytes.spent).bytes(&self.txid).transaction(&self.case);
    }
}

pub fn encode(cases: &[impl Encode]) -> Vec<u8> {
    let mut out = Encoder(Vec::new());
    out.number(cases.len() as u64);
    for case in cases {
        case.transaction(out.bytes(format!("{}\0", case.name()).as_bytes()));
        out.number(case.calls().len() as u64);
        for call in case.calls() {
            out.bytes(&call.control_block).bytes(&call.script).number(call.index);
            out.number(call.min_cost as u64)
                .number(call.budget as u64)
                .bytes(call.amr.as_slice().as_flattened());
            out.bytes(&call.program.code)
                .bytes(&call.program.witness)
                .bytes(call.genesis.as_slice().as_flattened());
        }
    }
    out.0
}

pub struct Encoder(Vec<u8>);

impl Encoder {
    pub fn number(&mut self, number: impl Into<u64>) -> &mut Self {
        self.0.extend(number.into().to_ne_bytes());
        self
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len() as u64).0.extend(bytes);
        self
    }

    pub fn annex(&mut self, annex: Option<&[u8]>) {
        self.number(annex.is_some());
        annex.into_iter().for_each(|annex| _ = self.bytes(annex));
    }

    fn output(&mut self, output: &TxOut) -> &mut Self {
        self.number(output.value.to_sat()).bytes(output.script_pubkey.as_bytes())
    }

    fn transaction(&mut self, Case { transaction, spent }: &Case) {
        self.number(transaction.version.0.cast_unsigned());
        self.number(transaction.lock_time.to_consensus_u32()).number(spent.len() as u64);
        for (input, spent) in transaction.input.iter().zip(spent) {
            self.bytes(input.previous_output.txid.as_byte_array()).number(input.previous_output.vout);
            self.number(input.sequence.0).bytes(input.script_sig.as_bytes()).output(spent);
            self.annex(Stack::Parsed(&input.witness).top().annex);
        }
        self.number(transaction.output.len() as u64);
        transaction.output.iter().for_each(|output| _ = self.output(output));
    }
}
