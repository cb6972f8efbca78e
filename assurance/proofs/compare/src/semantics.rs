//! `simval-reference` on random expressions: roots, results, runs of both translations, and their bounds.

use simval_contracts::reference::{Combinator, Translation};
use simval_testkit::rng;

use crate::driver::{Driver, show_result, show_root, show_value};
use crate::machine::{Ending, show_measures, show_run};
use crate::random::random_value;
use crate::{SEEDS, Tally, random_term};

const TRANSLATIONS: [Translation; 2] = [Translation::Plain, Translation::Tco];

/// The extracted machine keeps cells in lists, so long runs are left out. A `disconnect` takes over 500.
const INSTRUCTIONS_MAX: u64 = 1500;

pub fn compare(driver: &mut Driver) {
    let (mut combinators, mut endings) = (Tally::default(), Tally::default());
    for seed in 0..SEEDS {
        let (term, rng, case) = (random_term(seed), &mut rng(!seed), &format!("seed {seed}"));
        driver.load(&term);
        driver.expect("root", &show_root(term.cmr()), case);
        for translation in TRANSLATIONS {
            driver.expect(&format!("bounds {translation:?}"), &show_measures(term.bounds(translation)), case);
        }

        let (input, mut entered) = (random_value(rng, &term.arrow().source), 0);
        let runs = TRANSLATIONS
            .map(|translation| term.execute(translation, &input, None).expect("it never crashes"));
        if runs[0].machine.measures().instructions > INSTRUCTIONS_MAX {
            continue;
        }
        let result = term.evaluate_watched(&input, None, |node, _| {
            let node = &term.nodes()[node];
            combinators.add(if matches!(node, Combinator::Jet(_)) { "jet" } else { node.name() });
            entered += 1;
            Ok(())
        });
        let input = show_value(&input);
        driver.expect(&format!("evaluate {input}"), &show_result(&result), case);
        driver.expect(&format!("entered {input}"), &entered.to_string(), case);
        for (translation, run) in TRANSLATIONS.into_iter().zip(runs) {
            let ending = if run.result.is_ok() { Ending::Finished } else { Ending::Failed };
            driver.expect(&format!("execute {translation:?} {input}"), &show_run(&run.machine, ending), case);
        }
        endings.add(result.map_or_else(|failure| format!("{:?}", failure.cause), |_| "Finished".into()));
    }
    combinators.report("random expressions, by the nodes entered", 16);
    // The three ways to fail, and none.
    endings.report("random expressions, by their ending", 4);
}
