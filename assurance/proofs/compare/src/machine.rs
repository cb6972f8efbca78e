//! The Bit Machine alone. A translation never crashes it, so only other code shows that both crash alike.

use rand::Rng as _;
use simval_contracts::reference::{Cell, Crash, Frame, Machine, Measures};
use simval_testkit::{Rng, rng};

use crate::driver::{Driver, show_cells};
use crate::{SEEDS, Tally};

pub fn compare(driver: &mut Driver) {
    let mut endings = Tally::default();
    for seed in 0..SEEDS {
        let rng = &mut rng(seed);
        let [read, write] = [0.8, 0.1].map(|defined| {
            let len = rng.random_range(0..12);
            Vec::<Cell>::from_iter((0..len).map(|_| rng.random_bool(defined).then(|| rng.random())))
        });
        let mut question = format!("machine {} {}", show_cells(read.clone()), show_cells(write.clone()));
        let (mut machine, mut crash) = (Machine::new(read, write), None);
        for _ in 0..rng.random_range(1..40) {
            let mut next = machine.clone();
            let (instruction, result) = execute_any(&mut next, rng);
            // Most crashes are passed over, so that runs get somewhere.
            if result.is_ok() || rng.random_bool(0.1) {
                question += &format!(" {instruction}");
                (machine, crash) = (next, result.err());
            }
            if crash.is_some() {
                break;
            }
        }
        let ending = crash.map_or(Ending::Finished, |_| Ending::Crashed);
        driver.expect(&question, &show_run(&machine, ending), &format!("seed {seed}"));
        endings.add(crash.map_or("Finished".into(), |crash| format!("{crash:?}")));
    }
    // The seven crashes that depend on the state, and none.
    endings.report("random instructions, by their ending", 8);
}

fn execute_any(machine: &mut Machine, rng: &mut Rng) -> (String, Result<(), Crash>) {
    let n = rng.random_range(0..5);
    let (name, result) = match rng.random_range(0..10) {
        0 => ("write", machine.write(Some(n == 1))),
        1 => ("copy", machine.copy(n)),
        2 => ("skip", machine.skip(n)),
        3 => ("fwd", machine.fwd(n)),
        4 => ("bwd", machine.bwd(n)),
        5 => ("new_frame", machine.new_frame(n)),
        6 => ("move_frame", machine.move_frame()),
        7 => ("drop_frame", machine.drop_frame()),
        8 => ("read", machine.read().map(drop)),
        _ => {
            machine.nop();
            ("nop", Ok(()))
        }
    };
    (format!("{name}{n}"), result)
}

pub enum Ending {
    Finished,
    Failed,
    Crashed,
}

pub fn show_run(machine: &Machine, ending: Ending) -> String {
    let [reads, writes] = [machine.read_frames(), machine.write_frames()]
        .map(|stack| String::from_iter(stack.iter().map(Frame::to_string)));
    let measures = show_measures(machine.measures());
    match ending {
        Ending::Finished => format!("{reads} {writes} finished {measures}"),
        Ending::Failed => format!("{reads} {writes} failed {measures}"),
        Ending::Crashed => format!("{reads} {writes} crashed"),
    }
}

pub fn show_measures(
    Measures { instructions, cells_copied, peak_cells, peak_frames, .. }: Measures,
) -> String {
    format!("{instructions} {cells_copied} {peak_cells} {peak_frames}")
}
