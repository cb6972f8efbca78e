//! Prints the tables of ratios in Markdown, and draws that of the usual blocks as `docs/ratios.svg`.
//!
//! Arguments choose among the groups, `slowest-jets` and `jet-growth`; by default all are run.

use std::time::Duration;

use simval_benches::{GROUPS, LIBRARIES, jet_growth, slowest_jets};

type Row = (String, [Duration; 2]);

fn main() -> std::io::Result<()> {
    simval_benches::use_one_thread();
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    let is_chosen = |name: &str| chosen.is_empty() || chosen.iter().any(|choice| choice == name);
    for (name, sides, contests) in GROUPS.into_iter().filter(|&(name, ..)| is_chosen(name)) {
        let rows: Vec<Row> =
            contests().into_iter().map(|contest| (contest.name.clone(), contest.race())).collect();
        print_table(name, sides, &rows);
        if name == "blocks" {
            std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/ratios.svg"), chart(&rows))?;
        }
    }
    if is_chosen("slowest-jets") {
        print_table("slowest-jets", LIBRARIES, &slowest_jets()[..8]);
    }
    if is_chosen("jet-growth") {
        print_table("jet-growth", ["small transaction", "large transaction"], &jet_growth()[..4]);
    }
    Ok(())
}

fn ratio([ours, theirs]: [Duration; 2]) -> f64 {
    theirs.div_duration_f64(ours)
}

fn print_table(name: &str, [ours, theirs]: [&str; 2], rows: &[Row]) {
    println!("| `{name}` | {ours}, ms | {theirs}, ms | Ratio |\n|---|--:|--:|--:|");
    for (name, times) in rows {
        let [ours, theirs] = times.map(|time| 1e3 * time.as_secs_f64());
        let digits = if ours < 1.0 { 3 } else { 1 };
        println!("| {name} | {ours:.digits$} | {theirs:.digits$} | {:.1}x |", ratio(*times));
    }
    println!();
}

/// A bar for each row, on a logarithmic scale that starts at libsimplicity's speed.
fn chart(rows: &[Row]) -> String {
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="640" height="{}" font-family="sans-serif" font-size="13">"#,
        44 + 24 * rows.len()
    );
    svg += r#"<rect width="100%" height="100%" fill="white"/><text x="220" y="20">Times as fast as libsimplicity, one thread, log scale</text>"#;
    for (row, (name, times)) in rows.iter().enumerate() {
        let (top, width) = (34 + 24 * row, (300.0 * ratio(*times).log10()).clamp(1.0, 360.0));
        svg += &format!("\n<text x=\"212\" y=\"{}\" text-anchor=\"end\">{name}</text>", top + 13);
        svg += &format!(r#"<rect x="220" y="{top}" width="{width:.0}" height="18" fill="steelblue"/>"#);
        svg += &format!(r#"<text x="{:.0}" y="{}">{:.1}x</text>"#, 226.0 + width, top + 13, ratio(*times));
    }
    svg + "\n</svg>\n"
}
