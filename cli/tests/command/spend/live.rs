//! The commands of `docs/spending.md`, against the patched node.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use super::*;
use crate::support::bitcoind::Bitcoind;
use crate::support::run::verify;

const PAGE: &str = include_str!("../../../../docs/spending.md");

/// What the page takes from elsewhere. The compiler gives a program of ours with the same witness, and the signer asks
/// this test.
const STAND_INS: &str = r#"
set -euo pipefail
simc() {
    if [[ $* == *--wit* ]]; then
        jq --arg data "$(jq -r .SIGNATURE signed.wit | cut -c3- | tr a-f A-F | basenc -d --base16 | base64 -w0)" \
            '.witness = $data' "$COMPILED"
    else
        cat "$COMPILED"
    fi
}
python3() { echo "${*: -1}" >&3; read -r line; echo "$line"; }
bitcoin-cli() { command bitcoin-cli -datadir="$NODE" -rpcport="$PORT" "$@"; }
exec 3>&1 1>&2
"#;

#[test]
#[ignore = "needs the patched bitcoind: run assurance/live-test"]
fn live_the_page_leads_from_a_program_to_a_mined_spend() {
    // The test starts its own node, with the option that the page gives.
    let blocks = PAGE.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let (starts, steps): (Vec<_>, Vec<_>) = blocks.partition(|block| block.contains("bitcoind"));
    let activation =
        starts[0].split_whitespace().find(|word| word.starts_with("-testactivationheight")).unwrap();
    let (node, folder) = (Bitcoind::with(&[activation]), tempfile::tempdir().unwrap());
    let compiled = Compiled::new(signed() >> busy(), None);

    let programs = [env!("CARGO_BIN_EXE_simval").into(), std::env::var("SIMVAL_BITCOIND").unwrap()];
    let [simval, bitcoind] =
        programs.each_ref().map(|program| Path::new(program).parent().unwrap().display());
    let mut shell = Command::new("bash");
    shell.arg("-c").arg(STAND_INS.to_owned() + &steps.concat() + "echo \"$TXID\" >&3").current_dir(&folder);
    shell.env("PATH", format!("{simval}:{bitcoind}:{}", std::env::var("PATH").unwrap()));
    shell
        .env("COMPILED", compiled.file.path())
        .env("NODE", node.folder.path())
        .env("PORT", node.port.to_string());
    let mut shell = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(shell.stdout.take().unwrap()).lines();
    let signature = sign_hex(&lines.next().unwrap().unwrap());
    writeln!(shell.stdin.take().unwrap(), "{}", const_hex::encode(signature)).unwrap();
    let txid = lines.next().unwrap().unwrap();
    assert!(shell.wait().unwrap().success());

    let block = node.call("getblock", json!([node.tip(), 3]));
    assert_eq!(block["tx"][1]["txid"], txid);
    assert!(verify(&[], block.to_string()).ended(0, "").stdout.contains("1 valid"));
}
