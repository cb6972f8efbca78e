//! simval in WebAssembly: it judges and explains a record. `explain.mjs` calls it from Node.js.

#[cfg(target_family = "wasm")]
mod exports;

use std::error::Error;

use serde_json::{Value, json};
use simval_consensus::bitcoin::hex::FromHex;
use simval_consensus::{Chain, Options, Spending, Verdict, liquid};
use simval_explain::{Explainer, Explanation, Request};

/// One line of JSON for a record, which has `tx`, `prevouts`, and on an Elements chain `genesis`.
pub fn answer(record: &str) -> String {
    explain(record).unwrap_or_else(|error| json!({"error": error.to_string()})).to_string()
}

fn explain(record: &str) -> Result<Value, Box<dyn Error>> {
    let record: Value = serde_json::from_str(record)?;
    let chain = match record["genesis"].as_str() {
        Some(hash) => liquid::with_genesis(hash.parse()?),
        None => Chain::Bitcoin,
    };
    let transaction = Vec::from_hex(record["tx"].as_str().ok_or("`tx` must be a transaction in hex")?)?;
    let spent: Option<String> =
        record["prevouts"].as_array().and_then(|all| all.iter().map(Value::as_str).collect());
    let spent = Vec::from_hex(&spent.ok_or("`prevouts` must be a list of outputs in hex")?)?;

    let spending = Spending::from_bytes(chain, &transaction, &spent)?;
    let mut options = Options::default();
    (options.roots, options.parallel) = (true, false);
    let explainer = Explainer::new(spending, &options)?;
    let mut inputs = Vec::new();
    while let Some(explanation) = explainer.explain(inputs.len(), &Request::default())? {
        inputs.push(to_json(&explanation));
    }
    Ok(json!({"txid": spending.txid().to_string(), "inputs": inputs}))
}

fn to_json(explanation: &Explanation) -> Value {
    let result = explanation.verdict.name();
    match &explanation.verdict {
        Verdict::Valid(report) => json!({
            "result": result,
            "cost": report.cost.0,
            "budget": report.budget.to_wu(),
            "cells": report.cells.0,
            "cmr": report.cmr.to_string(),
            "ihr": report.ihr.map(|root| root.to_string()),
            "amr": report.amr.map(|root| root.to_string()),
        }),
        _ => {
            let evidence = explanation.evidence.iter().map(|found| [found.topic.name(), &found.text]);
            json!({
                "result": result,
                "rule": explanation.rule,
                "evidence": Vec::from_iter(evidence),
                "advice": explanation.advice,
            })
        }
    }
}
