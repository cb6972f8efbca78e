use simval_reference::{Cell, Crash, Frame, Machine};

use crate::figures;

fn cells(text: &str) -> Vec<Cell> {
    text.chars().map(|symbol| (symbol != '?').then_some(symbol == '1')).collect()
}

fn state(machine: &Machine) -> String {
    let stack = |frames: &[Frame]| frames.iter().map(Frame::to_string).collect::<String>();
    format!("{} {}", stack(machine.read_frames()), stack(machine.write_frames()))
}

type Step = fn(&mut Machine) -> Result<(), Crash>;

#[test]
fn each_instruction_changes_the_state_as_the_paper_says() {
    let mut machine = Machine::new(cells("1?0"), cells("?????"));
    let steps: [(Step, &str); 10] = [
        (|m| m.write(Some(false)), "[^1?0] [0^????]"),
        (|m| m.copy(2), "[^1?0] [01?^??]"),
        (|m| m.skip(2), "[^1?0] [01???^]"),
        (|m| m.fwd(3), "[1?0^] [01???^]"),
        (|m| m.bwd(1), "[1?^0] [01???^]"),
        (|m| m.new_frame(2), "[1?^0] [01???^][^??]"),
        (|m| m.copy(1), "[1?^0] [01???^][0^?]"),
        (|m| m.move_frame(), "[1?^0][^0?] [01???^]"),
        (|m| m.read().map(|bit| assert!(!bit)), "[1?^0][^0?] [01???^]"),
        (|m| m.drop_frame(), "[1?^0] [01???^]"),
    ];
    for (step, expected) in steps {
        step(&mut machine).unwrap();
        machine.nop();
        assert_eq!(state(&machine), expected);
    }
    assert_eq!(figures(machine.measures()), [20, 3, 10, 3]);
}

#[test]
fn each_crash_condition_crashes_and_changes_no_frame() {
    let crashes: [(&str, &str, Step, Crash); 15] = [
        ("", "?", |m| m.write(None), Crash::WriteUndefined),
        ("", "", |m| m.write(Some(true)), Crash::PastWriteFrame),
        ("", "0", |m| m.write(Some(false)), Crash::Overwrite),
        ("1", "??", |m| m.copy(2), Crash::PastReadFrame),
        ("11", "?", |m| m.copy(2), Crash::PastWriteFrame),
        ("1?", "?0", |m| m.copy(2), Crash::Overwrite),
        ("", "?", |m| m.skip(2), Crash::PastWriteFrame),
        ("1", "", |m| m.fwd(2), Crash::PastReadFrame),
        ("1", "", |m| m.bwd(1), Crash::BeforeReadFrame),
        ("", "", |m| m.new_frame(u64::MAX), Crash::OutOfMemory),
        ("", "", |m| m.move_frame(), Crash::LastWriteFrame),
        ("", "", |m| m.drop_frame(), Crash::LastReadFrame),
        ("?", "", |m| m.read().map(drop), Crash::ReadUndefined),
        ("", "", |m| m.read().map(drop), Crash::PastReadFrame),
        ("1", "?", |m| Err(m.crash()), Crash::Explicit),
    ];
    for (read, write, step, crash) in crashes {
        let mut machine = Machine::new(cells(read), cells(write));
        assert_eq!(step(&mut machine), Err(crash));
        assert_eq!(state(&machine), format!("[^{read}] [^{write}]"));
    }
}
